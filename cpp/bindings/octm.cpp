#include <optional>
#include <vector>

#include "bindings/module.hpp"
#include "octm/curves.hpp"

namespace tonewright::bindings {
namespace {

using Values = std::optional<py::array_t<double>>;

// Calls design(rows, levels, values) for the curves of `input`, which lacks `fewer` levels a row.
template <class Design>
Values designed(const py::array& input, int fewer, Design design) {
  require(input.ndim() > 0 && input.size() > 0, "expected at least one histogram");
  std::vector<py::ssize_t> shape(input.shape(), input.shape() + input.ndim());
  const int64_t rows = input.size() / shape.back();
  shape.back() += fewer;
  require(shape.back() >= 2 && shape.back() <= 1 << 28, "expected from 2 to 2**28 levels");
  py::array_t<double> values(shape);
  double* const written = values.mutable_data();
  bool feasible = false;
  {
    const py::gil_scoped_release released;
    feasible = design(rows, static_cast<int>(shape.back()), written);
  }
  return feasible ? Values(values) : std::nullopt;
}

Values octm(const Dense<double>& counts, double min_slope, double max_slope, double rare,
            double max_mean_shift, double lag, double low, double high) {
  const OctmOptions options{min_slope, max_slope, rare, max_mean_shift, lag, low, high};
  return designed(counts, 0, [&](int64_t rows, int levels, double* values) {
    return design_octm(counts.data(), rows, levels, options, values);
  });
}

Values octm_by_step(const Dense<double>& gain, const Dense<double>& reach,
                    const Dense<double>& lower, const Dense<double>& upper, double max_mean_shift,
                    double low, double high) {
  require(reach.size() == gain.size() && lower.size() == gain.size() && upper.size() == gain.size(),
          "expected arrays of one size");
  return designed(gain, 1, [&](int64_t rows, int levels, double* values) {
    const int steps = levels - 1;
    return design_octm(
        {steps, gain.data(), reach.data(), lower.data(), upper.data(), max_mean_shift * steps},
        rows, low, high, values);
  });
}

}  // namespace

void register_octm(py::module_& module) {
  module.def("octm", &octm);
  module.def("octm_by_step", &octm_by_step);
}

}  // namespace tonewright::bindings
