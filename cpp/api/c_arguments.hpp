// What a C caller passes, as the library's own types. Each function blames `name` in a refusal.
#pragma once

#include "api/calls.hpp"
#include "core/errors.hpp"
#include "tonewright/tonewright.h"

namespace tonewright::api {

template <class Target>
Target* not_null(Target* pointer, const char* name) {
  if (pointer == nullptr) core::refuse("%s is null", name);
  return pointer;
}

tw_pixel_type c_type_of(PixelType type);

Format read_format(const tw_format* given, const char* name);
ConstArray read_array(const tw_array* given, const char* name);
OptionalArray read_optional_array(const tw_array* given, const char* name);
Array read_writable_array(const tw_array* given, const char* name);

// C has one kind of number here, so a whole one is an integer.
core::Value read_number(double number);
core::Value read_numbers(const double* numbers, size_t count, const char* name);
core::Value read_pairs(const double* numbers, size_t count, const char* name);
std::optional<Range> read_optional_range(const double* ends);

}  // namespace tonewright::api
