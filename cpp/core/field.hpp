// A member of a public struct, by its name. This is how every language sets and checks it.
#pragma once

#include <functional>

#include "core/check.hpp"
#include "tonewright/parameters.hpp"

namespace tonewright::core {

inline Range range_of(const tonewright::Range& given) { return {given.low, given.high}; }

template <class Owner>
struct Field {
  const char* name;
  Check check;
  std::function<Value(const Owner&)> get;
  // Is given only what has passed the check.
  std::function<void(Owner&, const Value&)> set;
  // Whether it has no default, for those who set it by name.
  bool is_required = false;
};

// How a member of each type is written as a Value, and read from one.
template <class Member>
struct Codec {
  static Value write(const Member& member, const Check& check) {
    if constexpr (std::is_enum_v<Member>) {
      return check.choice_at(static_cast<int>(member));
    } else if constexpr (std::is_same_v<Member, bool>) {
      return Value::flag(member);
    } else if constexpr (std::is_integral_v<Member>) {
      return Value::integer(member);
    } else {
      // A limit that may be none is infinite for it.
      return check.allows_none && member == HUGE_VAL ? Value{} : Value::real(member);
    }
  }
  static Member read(const Value& value, const Check& check) {
    if constexpr (std::is_enum_v<Member>) {
      return static_cast<Member>(check.index_of(value));
    } else if constexpr (std::is_integral_v<Member>) {
      return static_cast<Member>(value.as_integer());
    } else {
      return value.is_none() ? HUGE_VAL : value.number;
    }
  }
};

template <>
struct Codec<tonewright::Range> {
  static Value write(const tonewright::Range& range, const Check&) {
    return value_of(range_of(range));
  }
  static tonewright::Range read(const Value& pair, const Check&) {
    return {pair[0].number, pair[1].number};
  }
};

template <>
struct Codec<std::array<double, 2>> {
  static Value write(const std::array<double, 2>& pair, const Check&) {
    return Value::reals({pair[0], pair[1]});
  }
  static std::array<double, 2> read(const Value& pair, const Check&) {
    return {pair[0].number, pair[1].number};
  }
};

template <class Inner>
struct Codec<std::optional<Inner>> {
  static Value write(const std::optional<Inner>& member, const Check& check) {
    if (!member) return {};
    if constexpr (std::is_floating_point_v<Inner>) {
      return Value::real(*member);
    } else {
      return Codec<Inner>::write(*member, check);
    }
  }
  static std::optional<Inner> read(const Value& value, const Check& check) {
    return value.is_none() ? std::nullopt : std::optional(Codec<Inner>::read(value, check));
  }
};

// One item stands for a list of it, and none for an empty one.
template <class Item>
struct Codec<std::vector<Item>> {
  static Value write(const std::vector<Item>& items, const Check& check) {
    if (items.empty() && check.allows_none) return {};
    Value list = Value::list({});
    for (const Item& item : items) list.items.push_back(Codec<Item>::write(item, check));
    return list;
  }
  static std::vector<Item> read(const Value& value, const Check& check) {
    std::vector<Item> items;
    if (value.is_number()) items.push_back(Codec<Item>::read(value, check));
    for (size_t index = 0; index < value.size(); ++index)
      items.push_back(Codec<Item>::read(value[index], check));
    return items;
  }
};

}  // namespace tonewright::core
