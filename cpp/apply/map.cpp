#include "apply/map.hpp"

#include "apply/curve_mappers.hpp"
#include "apply/grid_mappers.hpp"
#include "apply/lookup.hpp"
#include "apply/pipeline.hpp"

namespace tonewright {
namespace {

// Fetching one pixel's entries costs about as much as putting this many levels in a table.
constexpr int levels_per_fetched_pixel = 16;

struct Mapping {
  const std::vector<Source>& planes;
  const Curve& curve;
  const Destination& destination;

  const Source& first() const { return planes.front(); }
  int64_t tone_count() const { return int64_t(planes.size()) * first().core.pixel_count(); }

  template <class Tone, class Mapper>
  void run(const typename Mapper::Plan& plan) const {
    const bool descending = curve.values[0] > curve.values[curve.levels.count() - 1];
    for (const Source& plane : planes) {
      run_pipeline<Tone, Mapper>(plane, destination, curve.chroma, plan, descending,
                                 is_byte<Tone> ? 1 : 4);
    }
  }
};

View channel_in(View view, int64_t channel, const Box& box) {
  view.data = view.at(box.begin[0], box.begin[1], box.begin[2], channel);
  view.shape = {box.length(0), box.length(1), box.length(2)};
  return view;
}

// With entries of the output's own type, where every pixel is to get its entry and nothing else.
void look_up(const Mapping& mapping, const Entries& entries) {
  const View& out = mapping.destination.pixels;
  const int count = entries.levels.count(), size = size_of(out.type);
  std::vector<char> stored(size_t(count) * size);
  kernels_for<double>().store(entries.table<double>().data(), nullptr,
                              {stored.data(), size, out.type, out.swapped}, count,
                              {mapping.curve.output.low, mapping.curve.output.high, false, 0, 0});
  for (const Source& plane : mapping.planes) {
    lookup(channel_in(plane.pixels, plane.channel, plane.core),
           {stored.data(), count, static_cast<int64_t>(entries.levels.low())},
           channel_in(out, plane.channel, plane.core));
  }
}

void map_by_table(const Mapping& mapping) {
  const Source& source = mapping.first();
  const Destination& destination = mapping.destination;
  const Entries entries(mapping.curve, source.pixels.type, destination.pixels.type);
  if (source.all_valid() && !source.is_luma() && !source.pixels.swapped && !destination.nodata &&
      entries.repay_a_table(mapping.tone_count())) {
    return look_up(mapping, entries);
  }
  in_mapping_lane(source, entries.levels, destination, [&](auto tone) {
    using Tone = decltype(tone);
    mapping.run<Tone, TableMapper<Tone>>({entries, mapping.tone_count()});
  });
}

template <class Tone>
void map_in_lane(const Mapping& mapping) {
  const Curve& curve = mapping.curve;
  const Source& source = mapping.first();
  if constexpr (is_byte<Tone>) {
    if (curve.grid.count() == 1) return map_by_table(mapping);
  } else {
    const bool is_single = curve.grid.count() == 1;
    const double pixels_in_cell = double(source.whole[1]) / double(curve.grid.tiles[1]) *
                                  double(source.whole[2]) / double(curve.grid.tiles[2]);
    const double pixels_per_table = is_single ? double(mapping.tone_count()) : pixels_in_cell;
    if (pixels_per_table * levels_per_fetched_pixel < curve.levels.count()) {
      return mapping.run<Tone, PixelMapper<Tone>>({source, curve});
    }
    if (is_single) {
      return mapping.run<Tone, Interpolator<Tone>>(typename Interpolator<Tone>::Plan(curve));
    }
  }
  mapping.run<Tone, CellMapper<Tone>>({source, curve});
}

}  // namespace

void map(const std::vector<Source>& planes, const Curve& curve, const Destination& destination) {
  const Mapping mapping{planes, curve, destination};
  if (mapping.tone_count() == 0) return;
  if (!curve.grid.is_tiled() && is_short_integer(mapping.first().pixels.type)) {
    return map_by_table(mapping);
  }
  in_mapping_lane(mapping.first(), curve.levels, destination,
                  [&](auto tone) { map_in_lane<decltype(tone)>(mapping); });
}

}  // namespace tonewright
