// Python's records as the library's structs, and back. Fields are matched by name.
//
// Any object with the right attributes will do going in. What comes out is a SimpleNamespace.
#pragma once

#include "api/engine.hpp"
#include "bindings/arrays.hpp"
#include "core/adaptation.hpp"

namespace pybind11::detail {

// A Range is a pair in Python.
template <>
struct type_caster<tonewright::core::Range> {
  PYBIND11_TYPE_CASTER(tonewright::core::Range, const_name("tuple[float, float]"));

  bool load(handle pair, bool convert) {
    make_caster<std::pair<double, double>> ends;
    if (!ends.load(pair, convert)) return false;
    std::tie(value.low, value.high) = cast_op<std::pair<double, double>>(ends);
    return true;
  }
  static handle cast(const tonewright::core::Range& range, return_value_policy, handle) {
    return make_tuple(range.low, range.high).release();
  }
};

}  // namespace pybind11::detail

namespace tonewright::core::bindings {

// What a record's layout and options say of an image; and then the image's own arrays.
Image settings_of(py::handle record);
Image with_arrays(Image found, py::handle image, int batch_axes = 0);
inline Image image_of(py::handle image) { return with_arrays(settings_of(image), image); }
// Every array has the batch's axes first. One that is shared along an axis has length 1 there.
Batch batch_of(const Image& settings, py::handle image, py::handle out, bool out_is_new);
Origin origin_of(py::handle origin);
Output output_of(py::handle output);
Levels levels_of(py::handle levels);
Statistic statistic_of(py::handle statistic);
Needs needs_of(py::handle needs);
Subject subject_of(py::handle subject);
Census census_of(py::handle census);
Tallies tallies_of(py::handle tallies);
Histogram histogram_of(py::handle histogram);
Curve curve_of(py::handle curve);
FittedTypes fitted_types_of(py::handle curve);
Use use_of(const py::dtype& dtype, py::handle options, py::handle output);
OctmLimits limits_of(py::handle limits);
Windows windows_of(py::handle windows);
Mapping mapping_of(py::handle curve_or_windows);

Gathering gathering_named(const std::string& name);

py::object record_of(const Levels& levels);
py::object record_of(const Statistic& statistic);
py::object record_of(const Needs& needs);
py::object record_of(const Census& census);
py::object record_of(const Tallies& tallies, const Grid& grid);
py::object record_of(const Histogram& histogram);
py::object record_of(const std::optional<Mix>& mix);
py::object record_of(const Curve& curve);

template <class Struct>
py::list records_of(const std::vector<Struct>& structs) {
  py::list records;
  for (const Struct& each : structs) records.append(record_of(each));
  return records;
}

}  // namespace tonewright::core::bindings
