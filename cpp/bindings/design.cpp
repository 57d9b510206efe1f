#include <algorithm>
#include <numeric>

#include "bindings/module.hpp"
#include "design/equalize_kernels.hpp"
#include "design/smooth.hpp"
#include "design/warp.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::bindings {
namespace {

// Histograms, with the levels along the last axis.
template <class T>
struct RowsOf {
  explicit RowsOf(const Dense<T>& array)
      : shape(array.shape(), array.shape() + array.ndim()), data(array.data()) {
    require(!shape.empty() && array.size() > 0 && shape.back() <= INT32_MAX,
            "expected at least one histogram");
    levels = shape.back();
    count = array.size() / levels;
  }
  const T* operator[](int64_t row) const { return data + row * levels; }

  template <class Work>
  void for_each(Work&& work) const {
    const py::gil_scoped_release released;
    parallel_for(count, workers_for(count * levels * 100), [&](int64_t row, int) { work(row); });
  }

  std::vector<py::ssize_t> shape;
  const T* data;
  int64_t levels, count;
};
using Rows = RowsOf<double>;

void require_distribution(const Dense<double>& weights, const Rows& rows,
                          const Dense<double>& positions, double resolution) {
  const double* const at = positions.data();
  const auto within = [](double most) { return [most](double x) { return x >= 0 && x <= most; }; };
  require(positions.size() == rows.levels && std::all_of(at, at + rows.levels, within(1)) &&
              std::is_sorted(at, at + rows.levels),
          "expected an increasing position in 0..1 for each level");
  require(std::all_of(rows.data, rows.data + weights.size(), within(1e295)),
          "weights must be finite and not negative");
  require(resolution >= 1e-3 && resolution <= 0.25, "resolution out of range");
}

py::array_t<double> equalize(const py::array& counts, double clip_limit, double low, double high) {
  const auto run = [&](const auto& dense, auto kernel) {
    const RowsOf rows(dense);
    py::array_t<double> values(rows.shape);
    kernel(rows.data, rows.count, rows.levels, clip_limit, low, high, values.mutable_data());
    return values;
  };
  const EqualizeKernels& kernels = equalize_kernels();
  return counts.dtype().kind() == 'i' ? run(Dense<int64_t>(counts), kernels.equalize_whole)
                                      : run(Dense<double>(counts), kernels.equalize);
}

py::array_t<double> smooth_rows(const Dense<double>& weights, double smoothing,
                                const Dense<double>& pull) {
  const Rows rows(weights), pulls(pull);
  require(rows.shape == pulls.shape, "expected arrays of one shape");
  py::array_t<double> solved(rows.shape);
  double* const out = solved.mutable_data();
  rows.for_each([&](int64_t row) {
    smooth(rows[row], smoothing, pulls[row], out + row * rows.levels, rows.levels);
  });
  return solved;
}

py::array_t<double> valleys_of_rows(const Dense<double>& counts, const Dense<double>& positions,
                                    double resolution) {
  const Rows rows(counts);
  require_distribution(counts, rows, positions, resolution);
  std::vector<std::vector<double>> found(rows.count);
  const double* const at = positions.data();
  rows.for_each([&](int64_t row) {
    const double pixels = std::accumulate(rows[row], rows[row + 1], 0.0);
    found[row] = find_valleys({rows[row], at, rows.levels}, pixels, resolution);
  });
  size_t most = 0;
  for (const auto& valleys : found) most = std::max(most, valleys.size());
  std::vector<py::ssize_t> shape = rows.shape;
  shape.back() = static_cast<py::ssize_t>(most);
  py::array_t<double> padded(shape);
  double* out = padded.mutable_data();
  for (auto& valleys : found) {
    valleys.resize(most, 1.0);
    out = std::copy(valleys.begin(), valleys.end(), out);
  }
  return padded;
}

// The curves, and the valleys and spline of the first.
py::tuple warp_rows(const Dense<double>& weights, const Dense<double>& pixel_counts,
                    const Dense<double>& positions, double resolution, double outliers,
                    double max_slope) {
  const Rows rows(weights);
  require_distribution(weights, rows, positions, resolution);
  require(pixel_counts.size() == rows.count, "expected a pixel count for each histogram");
  require(outliers >= 0 && outliers <= 0.25 && max_slope >= 1, "option out of range");
  py::array_t<double> curves(rows.shape);
  double* const out = curves.mutable_data();
  const double *const at = positions.data(), *const pixels = pixel_counts.data();
  Warp first;
  rows.for_each([&](int64_t row) {
    Warp warp =
        design_warp({rows[row], at, rows.levels}, pixels[row], {resolution, outliers, max_slope});
    warp.spline.evaluate(at, out + row * rows.levels, rows.levels);
    if (row == 0) first = std::move(warp);
  });
  return py::make_tuple(curves, first.valleys, first.spline.knots, first.spline.values,
                        first.spline.slopes);
}

py::array_t<double> evaluate_spline(std::vector<double> knots, std::vector<double> values,
                                    std::vector<double> slopes, const Dense<double>& at) {
  require(knots.size() >= 2 && values.size() == knots.size() && slopes.size() == knots.size(),
          "expected a value and a slope for each of at least two knots");
  py::array_t<double> out(at.size());
  Spline{std::move(knots), std::move(values), std::move(slopes)}.evaluate(
      at.data(), out.mutable_data(), at.size());
  return out;
}

}  // namespace

void register_design(py::module_& module) {
  module.def("equalize", &equalize);
  module.def("smooth", &smooth_rows);
  module.def("find_valleys", &valleys_of_rows);
  module.def("warp", &warp_rows);
  module.def("spline", &evaluate_spline);
}

}  // namespace tonewright::bindings
