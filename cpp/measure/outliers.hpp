// A few values far from all others, such as hot pixels, which a default range leaves out.
#pragma once

#include "measure/pixels.hpp"

namespace tonewright {

// The least and greatest sample but for such values, if there are any. `fine` is the whole image at
// full depth. For luma, this may take a pass.
std::optional<Range> find_bulk(Pixels& pixels, const Histogram& fine, bool is_luma);

// Whether these few scattered pixels leave no room for any, anywhere in the image's extent.
bool rules_out_outliers(const Histogram& some);

// Over just the origin's bulk, with the outliers counted at its ends.
Histogram within_bulk(const Histogram& fine);

}  // namespace tonewright
