// A few values far from all others, such as hot pixels, which a default range leaves out.
#pragma once

#include <functional>

#include "core/histogram.hpp"

namespace tonewright::core {

// The least and greatest sample but for such values, if there are any. `fine` is the whole image at
// full depth. If that is of luma, `count_samples` may be asked for the channels behind it;
// otherwise it is empty.
using SampleCounter = std::function<std::vector<double>(const Levels&)>;
std::optional<Range> find_inliers(const Histogram& fine, const SampleCounter& count_samples);
// The same from what the histogram has gathered.
std::optional<Range> find_inliers(const Histogram& fine);

// The first and last level of counts that are not all zero, but for such values, whatever the
// range. `share` lets more of the pixels at each end be such than usual.
std::pair<int, int> inlier_levels(const Levels& levels, const double* counts, double share = 0);

// Whether these few scattered pixels leave no room for any, anywhere in the image's extent.
bool rules_out_outliers(const Histogram& some);

// Over just the inliers, with the outliers counted at their ends.
Histogram within_inliers(const Histogram& fine);

}  // namespace tonewright::core
