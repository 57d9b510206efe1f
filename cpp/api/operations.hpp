// What a plan does with an image.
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

}  // namespace tonewright::core
