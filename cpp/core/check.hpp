// What an option or a parameter may be.
#pragma once

#include <cmath>

#include "core/ranges.hpp"
#include "core/value.hpp"

namespace tonewright::core {

struct Check {
  enum class Form {
    number,
    any_number,  // even NaN
    integer,
    flag,
    choice,
    interval,   // a pair in increasing order, within the bounds
    intervals,  // one such pair, or a list of them
    per_axis,   // an integer, or a list of at least one
    integers,   // an integer, or a list of any length
    sides,      // an integer, or two
    points,     // pairs of input and output
    array,
  };

  Form form = Form::number;
  double least = -HUGE_VAL, most = HUGE_VAL;
  bool excludes_least = false, is_odd = false;
  bool allows_infinity = false, allows_none = false, allows_array = false, allows_reversal = false;
  std::vector<std::string> choices{};
  // In place of the usual words for what is allowed.
  std::string description{};

  static Check number(double least = -HUGE_VAL, double most = HUGE_VAL) {
    return {Form::number, least, most};
  }
  static Check positive() { return {Form::number, 0, HUGE_VAL, true}; }
  static Check integer(double least = -HUGE_VAL, double most = HUGE_VAL) {
    return {Form::integer, least, most};
  }
  static Check interval(double least = -HUGE_VAL, double most = HUGE_VAL) {
    return {Form::interval, least, most};
  }
  static Check flag() { return {Form::flag}; }
  static Check choice(std::vector<std::string> choices);

  Check odd() const { return with(&Check::is_odd); }
  Check or_infinity() const { return with(&Check::allows_infinity); }
  Check or_none() const { return with(&Check::allows_none); }
  Check or_array() const { return with(&Check::allows_array); }
  Check or_reversed() const { return with(&Check::allows_reversal); }
  Check described_as(std::string words) const;

  // Refuses any other value, and blames `name`.
  void operator()(std::string_view name, const Value& value) const;
  // The place of a word among the choices.
  int index_of(const Value& word) const;
  // The choice at a place; or, if there is none, a value that is refused.
  Value choice_at(int index) const;

 private:
  Check with(bool Check::* trait) const;
  std::string allowed(Form part) const;
  [[noreturn]] void refuse_as(Form part, std::string_view name, const Value& value,
                              bool is_right_kind) const;
  void check_number(Form part, std::string_view name, const Value& value) const;
  void check_interval(std::string_view name, const Value& value) const;
  void check_integers(std::string_view name, const Value& value) const;
  void check_points(std::string_view name, const Value& value) const;
};

// Of a value that has passed as an interval, and back.
inline Range range_of(const Value& pair) { return {pair[0].number, pair[1].number}; }
inline Value value_of(const Range& range) { return Value::reals({range.low, range.high}); }

}  // namespace tonewright::core
