// Y. Zhao, "A Linear Programming Approach for Optimal Contrast-Tone Mapping", with the limits that
// need no linear program.
#include "methods/methods.hpp"
#include "methods/octm/reach.hpp"

namespace tonewright::core::methods {

Designer octm(const OctmLimits& limits) {
  limits.check();
  return {Needs::density_alone(), [limits](const Histogram& tones, const Range& output) {
            const bool knows_more = tones.fine && !tones.grid.is_tiled();
            const std::vector<double> reach =
                knows_more ? exact_reach(*tones.fine, tones.levels) : std::vector<double>{};
            Curve curve{tones.levels, tones.grid, output};
            const OctmOptions options{limits, tones.levels.lag(), output,
                                      knows_more ? reach.data() : nullptr};
            require(design_octm(tones.row(0), tones.grid.count(), tones.levels.count(), options,
                                curve.row(0)),
                    "no curve meets the limits");
            return curve;
          }};
}

}  // namespace tonewright::core::methods
