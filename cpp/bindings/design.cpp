#include "bindings/module.hpp"
#include "design/equalize_kernels.hpp"

namespace tonewright::bindings {
namespace {

py::array_t<double> equalize(const Dense<double>& counts, double clip_limit, double low,
                             double high) {
  require(counts.ndim() > 0 && counts.size() > 0, "expected at least one histogram");
  const int64_t levels = counts.shape(counts.ndim() - 1);
  require(levels <= INT32_MAX, "too many levels");
  py::array_t<double> values(
      std::vector<py::ssize_t>(counts.shape(), counts.shape() + counts.ndim()));
  equalize_kernels().equalize(counts.data(), counts.size() / levels, levels, clip_limit, low, high,
                              values.mutable_data());
  return values;
}

}  // namespace

void register_design(py::module_& module) { module.def("equalize", &equalize); }

}  // namespace tonewright::bindings
