#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

// In the order of their names. Never destroyed, since a thread may outlive static destructors.
const std::vector<Declaration>& declarations() {
  static const auto* const all = new std::vector<Declaration>{adjust(),
                                                              asinh(),
                                                              automatically(),
                                                              bit_planes(),
                                                              black_white_stretch(),
                                                              clahe(),
                                                              document(),
                                                              equalize(),
                                                              gamma(),
                                                              gated_equalize(),
                                                              hillock(),
                                                              inverse_log(),
                                                              log(),
                                                              match(),
                                                              midtone(),
                                                              negative(),
                                                              octm(),
                                                              photo(),
                                                              piecewise(),
                                                              sigmoid(),
                                                              slice_levels(),
                                                              soft_equalize(),
                                                              split_equalize(),
                                                              stretch(),
                                                              threshold(),
                                                              tone_map(),
                                                              warp(),
                                                              weighted_equalize(),
                                                              zscale()};
  return *all;
}

}  // namespace

const Declaration& declaration_of(const Method& method) {
  for (const Declaration& each : declarations()) {
    if (each.defaults.index() == method.index()) return each;
  }
  throw std::invalid_argument("method holds no method");
}

const Declaration* find_declaration(std::string_view name) {
  for (const Declaration& each : declarations()) {
    if (name == each.name) return &each;
  }
  return nullptr;
}

const Declaration& declaration_named(std::string_view name) {
  if (const Declaration* const found = find_declaration(name)) return *found;
  std::string names;
  for (const Declaration& each : declarations()) names += each.name + std::string(", ");
  refuse("method must be one of %snot %s", names.c_str(),
         Value::word(std::string(name)).shown().c_str());
}

}  // namespace tonewright::core::methods
