// Curves in JSON files. Besides a refusal, these may throw core::FileError or Unsupported.
#pragma once

#include "api/curve_set.hpp"

namespace tonewright::api {

// For what is right, but beyond this build or this version of the library.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

CurveSet load_curves(const std::string& path);
void save_curves(const CurveSet& set, const std::string& path);

}  // namespace tonewright::api
