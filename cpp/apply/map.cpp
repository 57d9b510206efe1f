#include "apply/map.hpp"

namespace tonewright {

void map(const Source& source, const Curves& curves, const Chroma& chroma,
         const Destination& destination) {
  const bool descending = curves.values[0] > curves.values[curves.levels.count() - 1];
  in_mapping_lane(source, curves.levels, destination, [&](auto tone) {
    using Tone = decltype(tone);
    const int cost = is_byte<Tone> ? 1 : 4;
    if (curves.single()) {
      run_pipeline<Tone, CurveMapper<Tone>>(source, destination, chroma, {source, curves},
                                            descending, cost);
    } else {
      run_pipeline<Tone, GridMapper<Tone>>(source, destination, chroma, {source, curves},
                                           descending, cost);
    }
  });
}

}  // namespace tonewright
