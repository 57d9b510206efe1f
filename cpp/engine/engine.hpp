// The library's entry points.
//
//     pixels --measure--> Histogram --design--> Curve --apply--> pixels
//
// Each checks its arguments, and writes nothing until it can no longer refuse. Lists have an entry
// for each group of the image's planes. An output is shaped like the image; it may be the image's
// very pixels (but not for windows), and must not otherwise overlap them or a mask.
#pragma once

#include <variant>

#include "design/designer.hpp"
#include "hillock/hillock.hpp"
#include "window/window.hpp"

namespace tonewright::core {

using Mapping = std::variant<Curve, Windows>;

std::vector<Histogram> histograms(const Image& image, const Grid& grid, const Needs& needs);

std::vector<Curve> fit(const Image& image, const Grid& grid,
                       const std::vector<const Designer*>& designers, const Output& output);

void apply(const Image& image, const std::vector<Mapping>& mappings, const View& out);

// Fits and applies. With `out_is_new`, it has nothing to lose, and may be written before a refusal.
void enhance(const Image& image, const Grid& grid, const std::vector<const Designer*>& designers,
             const Output& output, const View& out, bool out_is_new = false);

void sweep_hillocks(const Image& image, const hillock::Delta& delta, const Range& output,
                    const View& out);

// These two take each slice of each group by itself. They refuse Colour::linked.
void restore_photo(const Image& image, double strength, const Range& output, const View& out);
void restore_document(const Image& image, const Range& output, const View& out);

}  // namespace tonewright::core
