// The caller's views as the engine's.
#pragma once

#include <vector>

#include "core/image/view.hpp"
#include "tonewright/tonewright.hpp"

namespace tonewright::api {

// These refuse what cannot be right, and blame `name`.
core::PixelType checked(PixelType type, const char* name);
core::View readable(const ConstView& view, const char* name);
core::View writable(const View& view, const char* name);

bool may_overlap(const core::View& first, const core::View& second);
bool coincide(const core::View& first, const core::View& second);

// The same pixels, copied into `memory`.
core::View copied(const core::View& view, std::vector<char>& memory);

}  // namespace tonewright::api
