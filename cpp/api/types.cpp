#include "api/types.hpp"

namespace tonewright::api {
namespace {

constexpr int type_count = static_cast<int>(PixelType::float64) + 1;

}  // namespace

const char* name_of(PixelType type) {
  if (type != long_double) return core::name_of(engine_type(type));
  return sizeof(long double) == 12 ? "float96" : "float128";
}

const core::Check& type_name_check() {
  static const auto* const check = [] {
    std::vector<std::string> names(type_count);
    for (int type = 0; type < type_count; ++type) names[type] = name_of(PixelType(type));
    // Long double has one of these names, or none, depending on the platform.
    names.insert(names.end(), {"float96", "float128"});
    return new core::Check(core::Check::choice(names).or_none());
  }();
  return *check;
}

core::Value type_name(std::optional<PixelType> type) {
  if (!type) return {};
  if (size_of(*type) == 0 && type != long_double) return core::Value::integer(int(*type));
  return core::Value::word(name_of(*type));
}

std::optional<PixelType> type_named(const core::Value& name) {
  if (name.is_none()) return std::nullopt;
  const int index = type_name_check().index_of(name);
  if (index < type_count) return static_cast<PixelType>(index);
  return sizeof(long double) > sizeof(double) ? long_double : PixelType::float64;
}

}  // namespace tonewright::api
