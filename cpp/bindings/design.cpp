// Designing on a histogram at hand, and the pieces that the designs in Python are made of.
#include "bindings/records.hpp"
#include "core/mixing.hpp"
#include "histogram/outliers.hpp"
#include "methods/common/slope_limit.hpp"
#include "methods/soft_equalize/smooth.hpp"
#include "methods/warp/analysis.hpp"
#include "runtime/thread_pool.hpp"
#include "simd/kernels/design_kernels.hpp"

namespace tonewright::core::bindings {
namespace {

py::object design_curve(const Designer& designer, py::handle histogram, py::handle wanted,
                        const std::optional<Index3>& shape) {
  Histogram tones = histogram_of(histogram);
  const Output output = output_of(wanted);
  return record_of(without_gil([&] { return design(designer, std::move(tones), output, shape); }));
}

// A whole image's histogram, as measuring for these needs would have left it.
py::object prepared(py::handle fine, py::handle wanted) {
  const Histogram tones = histogram_of(fine);
  const Needs needs = needs_of(wanted);
  require(!tones.grid.is_tiled(), "expected a single histogram");
  const bool is_luma = tones.gathered.count(Gathering::samples) > 0;
  const auto kept =
      std::make_shared<const Histogram>(needs.trims(is_luma) ? within_bulk(tones) : tones);
  return record_of(for_design(kept, needs.basis));
}

py::object slope_limited(py::handle histogram, const Dense<double>& values, py::handle wanted,
                         std::optional<double> limit) {
  const Histogram tones = histogram_of(histogram);
  Curve curve{tones.levels, tones.grid, output_of(wanted).range};
  require(size_t(values.size()) == tones.counts.size(), "expected a value for each count");
  require(limit.value_or(1) >= 1, "max_slope must be at least 1");
  std::copy_n(values.data(), values.size(), curve.row(0));
  limit_slopes(curve, tones, slope_limit(limit, curve.grid));
  return record_of(curve).attr("values");
}

// None for a curve that is as it was, which saves copying its values.
py::object record_if_changed(const Curve& before, const Curve& after) {
  const bool is_same = after.values == before.values && after.output == before.output &&
                       after.levels.range() == before.levels.range() &&
                       after.is_identity == before.is_identity && !before.mix;
  return is_same ? py::none() : record_of(after);
}

py::object at_full_depth(py::handle record, const py::dtype& dtype) {
  const Curve curve = curve_of(record);
  return record_if_changed(curve, curve.at_full_depth(type_of(dtype)));
}

py::object adapted_curve(py::handle record, const py::dtype& dtype, py::handle options,
                         py::handle output) {
  const Curve curve = curve_of(record);
  return record_if_changed(curve,
                           adapted(curve, fitted_types_of(record), use_of(dtype, options, output)));
}

py::object mix_for_curve(py::handle origin, py::handle curve, py::handle output) {
  return record_of(mix_for(origin_of(origin), curve_of(curve), output_of(output)));
}

py::object mixed_values(py::handle curve, py::handle levels) {
  return record_of(mixed_at(curve_of(curve), levels_of(levels))).attr("values");
}

// A table with the levels along its last axis.
struct Rows {
  explicit Rows(const Dense<double>& array)
      : shape(array.shape(), array.shape() + array.ndim()), data(array.data()) {
    require(!shape.empty() && array.size() > 0 && shape.back() <= INT32_MAX,
            "expected at least one histogram");
    levels = shape.back();
    count = array.size() / levels;
  }
  const double* operator[](int64_t row) const { return data + row * levels; }

  Shape shape;
  const double* data;
  int64_t levels, count;
};

template <class Work>
void for_each_row(int64_t count, int64_t levels, Work&& work) {
  const Gil gil(Gil::released);
  parallel_for(count, workers_for(count * levels * 100), [&](int64_t row, int) { work(row); });
}

py::array_t<double> equalized(const Dense<double>& counts, double low, double high) {
  const Rows rows(counts);
  py::array_t<double> values(rows.shape);
  design_kernels().equalize(rows.data, rows.count, rows.levels, HUGE_VAL, low, high,
                            values.mutable_data());
  return values;
}

py::array_t<double> smooth_rows(const Dense<double>& weights, double smoothing,
                                const Dense<double>& pull) {
  const Rows rows(weights), pulls(pull);
  require(rows.shape == pulls.shape, "expected arrays of one shape");
  py::array_t<double> solved(rows.shape);
  double* const out = solved.mutable_data();
  for_each_row(rows.count, rows.levels, [&](int64_t row) {
    smooth(rows[row], smoothing, pulls[row], out + row * rows.levels, rows.levels);
  });
  return solved;
}

// Each tile's valleys as fractions of the range, padded with ones.
py::array_t<double> valleys_of_tiles(py::handle histogram, double resolution) {
  const Histogram tones = histogram_of(histogram);
  require(resolution >= 1e-3 && resolution <= 0.25, "resolution out of range");
  const std::vector<double> at = tones.levels.fractions();
  std::vector<std::vector<double>> found(tones.grid.count());
  for_each_row(tones.grid.count(), tones.levels.count(), [&](int64_t tile) {
    found[tile] = find_valleys({tones.row(tile), at.data(), tones.levels.count()},
                               tones.total(tile), resolution);
  });
  size_t most = 0;
  for (const auto& valleys : found) most = std::max(most, valleys.size());
  std::vector<double> padded;
  for (auto& valleys : found) {
    valleys.resize(most, 1.0);
    padded.insert(padded.end(), valleys.begin(), valleys.end());
  }
  return array_of<double>(padded, tones.grid);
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
  module.def("design", &design_curve);
  module.def("prepared", &prepared);
  module.def("slope_limited", &slope_limited);
  module.def("at_full_depth", &at_full_depth);
  module.def("adapted", &adapted_curve);
  module.def("mix_for", &mix_for_curve);
  module.def("mixed_values", &mixed_values);
  module.attr("MAX_OVERSHOOT") = max_overshoot;
  module.def("equalized", &equalized);
  module.def("smooth", &smooth_rows);
  module.def("find_valleys", &valleys_of_tiles);
  module.def("spline", &evaluate_spline);
}

}  // namespace tonewright::core::bindings
