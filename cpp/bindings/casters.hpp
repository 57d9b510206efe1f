// The library's small types that are plain values in Python.
#pragma once

#include "api/options.hpp"
#include "bindings/arrays.hpp"

namespace pybind11::detail {

template <>
struct type_caster<tonewright::core::Range> {
  PYBIND11_TYPE_CASTER(tonewright::core::Range, const_name("tuple[float, float]"));

  bool load(handle pair, bool convert) {
    make_caster<std::pair<double, double>> both;
    if (!both.load(pair, convert)) return false;
    const auto [low, high] = cast_op<std::pair<double, double>>(both);
    value = {low, high};
    return true;
  }
  static handle cast(const tonewright::core::Range& range, return_value_policy, handle) {
    return make_tuple(range.low, range.high).release();
  }
};

// A tuple of its members. Those of earlier releases end after the saturation.
template <>
struct type_caster<tonewright::core::Chroma> {
  PYBIND11_TYPE_CASTER(tonewright::core::Chroma, const_name("tuple[float, ...]"));

  bool load(handle given, bool /*convert*/) {
    const auto members = given.cast<std::vector<double>>();
    value = {members.at(0), members.at(1)};
    if (members.size() > 2) value.span = members[2];
    value.is_from_white = members.size() > 3 && members[3] != 0;
    value.is_linear = members.size() > 4 && members[4] != 0;
    return true;
  }
  static handle cast(const tonewright::core::Chroma& chroma, return_value_policy, handle) {
    return make_tuple(chroma.black, chroma.saturation, chroma.span, chroma.is_from_white,
                      chroma.is_linear)
        .release();
  }
};

template <>
struct type_caster<tonewright::Shape> {
  PYBIND11_TYPE_CASTER(tonewright::Shape, const_name("tuple[int, ...]"));

  bool load(handle lengths, bool /*convert*/) {
    if (!isinstance<tuple>(lengths)) return false;
    for (const handle length : reinterpret_borrow<tuple>(lengths)) {
      make_caster<int64_t> number;
      if (!number.load(length, false)) return false;
      value.push_back(number);
    }
    return true;
  }
  static handle cast(const tonewright::Shape& shape, return_value_policy, handle) {
    tuple lengths(shape.size());
    for (int axis = 0; axis < shape.size(); ++axis) lengths[axis] = shape[axis];
    return lengths.release();
  }
};

template <>
struct type_caster<tonewright::PixelType> {
  PYBIND11_TYPE_CASTER(tonewright::PixelType, const_name("numpy.dtype"));

  bool load(handle given, bool /*convert*/) {
    if (!isinstance<dtype>(given)) return false;
    value = tonewright::core::bindings::pixel_type(reinterpret_borrow<dtype>(given), "image");
    return true;
  }
  static handle cast(tonewright::PixelType type, return_value_policy, handle) {
    return tonewright::core::bindings::dtype_of(type).release();
  }
};

// An enumeration is one of the words of its check.
template <class Choice, const tonewright::core::Check& (*check)()>
struct choice_caster {
  PYBIND11_TYPE_CASTER(Choice, const_name("str"));

  bool load(handle given, bool /*convert*/) {
    if (!isinstance<str>(given)) return false;
    const auto word = tonewright::core::Value::word(given.cast<std::string>());
    check()(std::is_same_v<Choice, tonewright::Color> ? "color" : "luma", word);
    value = static_cast<Choice>(check().index_of(word));
    return true;
  }
  static handle cast(Choice choice, return_value_policy, handle) {
    return str(check().choices.at(static_cast<size_t>(choice))).release();
  }
};

template <>
struct type_caster<tonewright::Color>
    : choice_caster<tonewright::Color, tonewright::api::color_check> {};
template <>
struct type_caster<tonewright::Luma>
    : choice_caster<tonewright::Luma, tonewright::api::luma_check> {};

// Arguments are converted by `dense` too.
template <class T>
struct pyobject_caster<tonewright::core::bindings::Dense<T>> {
  using Array = tonewright::core::bindings::Dense<T>;
  PYBIND11_TYPE_CASTER(Array, const_name("numpy.ndarray"));

  bool load(handle numbers, bool /*convert*/) {
    value = tonewright::core::bindings::dense<T>(numbers);
    return true;
  }
};

}  // namespace pybind11::detail
