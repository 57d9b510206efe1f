#include "core/check.hpp"

#include "core/errors.hpp"
#include "tonewright/parameters.hpp"

namespace tonewright::core {
namespace {

std::string briefly(double bound) {
  char text[32];
  std::snprintf(text, sizeof text, "%g", bound);
  return text;
}

// Whether NumPy would make an array of numbers of it.
bool is_numeric(const Value& value) {
  const auto is_like_first = [&](const Value& item) {
    const Value& first = value.items[0];
    return is_numeric(item) && item.is_list() == first.is_list() && item.size() == first.size();
  };
  return value.is_number() ||
         (value.is_list() && std::all_of(value.items.begin(), value.items.end(), is_like_first));
}

bool is_pair(const Value& value) { return value.is_list_of_numbers() && value.size() == 2; }

bool is_list_of_pairs(const Value& value) {
  return value.kind == Value::Kind::list && !value.items.empty() &&
         std::all_of(value.items.begin(), value.items.end(), is_pair);
}

}  // namespace

Check Check::choice(std::vector<std::string> choices) {
  Check check{Form::choice};
  check.choices = std::move(choices);
  return check;
}

Check Check::with(bool Check::* trait) const {
  Check changed = *this;
  changed.*trait = true;
  return changed;
}

Check Check::described_as(std::string words) const {
  Check changed = *this;
  changed.description = std::move(words);
  return changed;
}

int Check::index_of(const Value& word) const {
  return static_cast<int>(std::find(choices.begin(), choices.end(), word.text) - choices.begin());
}

Value Check::choice_at(int index) const {
  return index >= 0 && size_t(index) < choices.size() ? Value::word(choices[index])
                                                      : Value::integer(index);
}

std::string Check::allowed(Form part) const {
  if (!description.empty()) return description;
  std::string words;
  switch (part) {
    case Form::any_number:
      return "one number";
    case Form::flag:
      return "True or False";
    case Form::array:
      return "an array that is passed with the image";
    case Form::points:
      return "pairs (input, output) of finite numbers, in order of input";
    case Form::choice:
      for (const std::string& each : choices) words += (words.empty() ? "'" : ", '") + each + "'";
      return "one of " + words;
    case Form::interval:
      if (std::isfinite(most)) words = " from " + briefly(least) + " to " + briefly(most);
      return "two finite numbers (low, high)" + words +
             (allows_reversal ? " that differ" : ", in increasing order");
    default:
      break;
  }
  if (std::isfinite(least)) words = (excludes_least ? "above " : "at least ") + briefly(least);
  if (std::isfinite(most)) words += (words.empty() ? "at most " : " and at most ") + briefly(most);
  const char* const noun = part == Form::number ? "a number"
                           : is_odd             ? "an odd integer"
                                                : "an integer";
  return noun + (" that is " + (words.empty() ? "finite" : words));
}

void Check::refuse_as(Form part, std::string_view name, const Value& value,
                      bool is_right_kind) const {
  const std::string message =
      std::string(name) + " must be " + allowed(part) + ", not " + value.shown();
  if (is_right_kind) throw std::invalid_argument(message);
  throw WrongType(message);
}

void Check::check_number(Form part, std::string_view name, const Value& value) const {
  const bool is_integer = value.kind == Value::Kind::integer;
  if (part == Form::number ? !value.is_number() : !is_integer) refuse_as(part, name, value, false);
  const double number = value.number;
  const bool is_within = number <= most && (excludes_least ? number > least : number >= least);
  const bool is_usable = std::isfinite(number) || (allows_infinity && number > 0 && !is_integer);
  if (!is_within || !is_usable || (is_odd && std::fmod(number, 2) == 0))
    refuse_as(part, name, value, true);
}

void Check::check_interval(std::string_view name, const Value& value) const {
  Range range = is_pair(value) ? range_of(value) : Range{0, 0};
  if (allows_reversal) range = range.ascending();
  if (!(range.is_proper() && range.low >= least && range.high <= most))
    refuse_as(Form::interval, name, value, is_numeric(value));
}

void Check::check_integers(std::string_view name, const Value& value) const {
  if (!value.is_list()) return check_number(Form::integer, name, value);
  const std::string whole(name);
  if (form == Form::sides && value.size() != 2) {
    refuse("%s must be one number or (rows, columns), not %d numbers", whole.c_str(),
           static_cast<int>(value.size()));
  }
  if (form == Form::per_axis && value.size() == 0)
    refuse("%s must have at least one number", whole.c_str());
  if (value.size() > Integers::capacity)
    refuse("%s must have at most %d numbers", whole.c_str(), int{Integers::capacity});
  const std::string part = "each number of " + whole;
  for (size_t index = 0; index < value.size(); ++index)
    check_number(Form::integer, part, value[index]);
}

void Check::check_points(std::string_view name, const Value& value) const {
  if (!is_list_of_pairs(value)) refuse_as(form, name, value, is_numeric(value));
  double before = -HUGE_VAL;
  for (const Value& point : value.items) {
    const auto [input, output] = range_of(point);
    if (!(std::isfinite(input) && std::isfinite(output) && input >= before))
      refuse_as(form, name, value, true);
    before = input;
  }
}

void Check::operator()(std::string_view name, const Value& value) const {
  if (value.is_none() ? allows_none : value.kind == Value::Kind::array && allows_array) return;
  switch (form) {
    case Form::number:
    case Form::integer:
      return check_number(form, name, value);
    case Form::per_axis:
    case Form::integers:
    case Form::sides:
      return check_integers(name, value);
    case Form::points:
      return check_points(name, value);
    case Form::interval:
      return check_interval(name, value);
    case Form::intervals:
      if (!is_list_of_pairs(value)) return check_interval(name, value);
      for (const Value& pair : value.items)
        check_interval("each pair of " + std::string(name), pair);
      return;
    case Form::any_number:
      if (value.is_number()) return;
      break;
    case Form::flag:
      if (value.kind == Value::Kind::flag) return;
      break;
    case Form::choice:
      if (value.kind == Value::Kind::word && size_t(index_of(value)) < choices.size()) return;
      break;
    case Form::array:
      break;
  }
  refuse_as(form, name, value, form == Form::choice);
}

}  // namespace tonewright::core
