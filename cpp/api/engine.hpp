// The engine's entry points.
//
//     pixels --measure--> Histogram --design--> Curve --apply--> pixels
//
// Each checks its arguments. Lists have an entry for each group of the image's planes. Whatever
// writes pixels is an Operation, to be given to `run`.
#pragma once

#include <variant>

#include "apply/batch.hpp"
#include "methods/common/designer.hpp"
#include "methods/window/window.hpp"

namespace tonewright::core {

using Mapping = std::variant<Curve, Windows>;
// They must outlive any operation that is made of them.
using Designers = std::vector<const Designer*>;

std::vector<Histogram> histograms(const Image& image, const Grid& grid, const Needs& needs);

std::vector<Curve> fit(const Image& image, const Grid& grid, const Designers& designers,
                       const Output& output);

// `windows` with all that depends on the image filled in, from the histogram of the whole of it.
Mapping fit_windows(Windows windows, const Designer& designer, Histogram tones,
                    const Output& output);

// Mappings that were not fitted to the image have not seen whether it keeps to its `bits`.
Operation applying(std::vector<Mapping> mappings, bool checks_bits = false);

// These fit and apply.
Operation enhancing(const Grid& grid, Designers designers, const Output& output);
Operation enhancing_in_windows(std::vector<Windows> windows, Designers designers,
                               const Output& output);

// If the image has weights, they are the delta of each pixel.
Operation sweeping_hillocks(double delta, const Output& output);

// These two take each slice of each group by itself. They refuse Colour::linked.
Operation restoring_photo(double strength, const Output& output);
Operation restoring_document(const Output& output);

}  // namespace tonewright::core
