#include "apply/map.hpp"

#include "apply/curve_mappers.hpp"
#include "apply/grid_mappers.hpp"
#include "apply/lookup.hpp"
#include "apply/pipeline.hpp"

namespace tonewright {
namespace {

// Fetching one pixel's entries costs about as much as putting this many levels in a table.
constexpr int levels_per_fetched_pixel = 16;

struct Painting {
  const std::vector<Source>& planes;
  const Curve& curve;
  const Destination& destination;

  const Source& first() const { return planes.front(); }
  int64_t tone_count() const { return int64_t(planes.size()) * first().core.pixel_count(); }

  template <class Tone, class Kind>
  void run(const typename Kind::Plan& plan) const {
    run_pipelines<Tone>([&] { return std::make_unique<Kind>(plan); });
  }

  template <class Tone>
  void run_pipelines(const std::function<std::unique_ptr<Mapper<Tone>>()>& make_mapper) const {
    const bool descending = curve.values[0] > curve.values[curve.levels.count() - 1];
    const int cost = (is_byte<Tone> ? 1 : 4) * first().plane_count();
    const int workers = workers_for(first().core.pixel_count() * cost);
    for (const Source& plane : planes) {
      std::vector<std::unique_ptr<Pipeline<Tone>>> pipelines(workers);
      parallel_patches(plane.core, workers, [&](const Patch& patch, int worker) {
        auto& own = pipelines[worker];
        if (!own)
          own = std::make_unique<Pipeline<Tone>>(plane, destination, curve.chroma, make_mapper(),
                                                 descending);
        own->run(patch);
      });
    }
  }
};

View channel_in(View view, int64_t channel, const Box& box) {
  view.data = view.at(box.begin[0], box.begin[1], box.begin[2], channel);
  view.shape = {box.length(0), box.length(1), box.length(2)};
  return view;
}

// With entries of the output's own type, where every pixel is to get its entry and nothing else.
void look_up(const Painting& painting, const Entries& entries) {
  const View& out = painting.destination.pixels;
  const int count = entries.levels.count(), size = size_of(out.type);
  std::vector<char> stored(size_t(count) * size);
  kernels_for<double>().store(entries.table<double>().data(), nullptr,
                              {stored.data(), size, out.type, out.swapped}, count,
                              {painting.curve.output.low, painting.curve.output.high, false, 0, 0});
  for (const Source& plane : painting.planes) {
    lookup(channel_in(plane.pixels, plane.channel, plane.core),
           {stored.data(), count, static_cast<int64_t>(entries.levels.low())},
           channel_in(out, plane.channel, plane.core));
  }
}

void map_by_table(const Painting& painting) {
  const Source& source = painting.first();
  const Destination& destination = painting.destination;
  const Entries entries(painting.curve, source.pixels.type, destination.pixels.type);
  if (source.all_valid() && !source.is_luma() && !source.pixels.swapped && !destination.nodata &&
      entries.repay_a_table(painting.tone_count())) {
    return look_up(painting, entries);
  }
  in_mapping_lane(source, entries.levels, destination, [&](auto tone) {
    using Tone = decltype(tone);
    painting.run<Tone, TableMapper<Tone>>({entries, painting.tone_count()});
  });
}

template <class Tone>
void map_in_lane(const Painting& painting) {
  const Curve& curve = painting.curve;
  const Source& source = painting.first();
  if constexpr (is_byte<Tone>) {
    if (curve.grid.count() == 1) return map_by_table(painting);
  } else {
    const bool is_single = curve.grid.count() == 1;
    const double pixels_in_cell = double(source.whole[1]) / double(curve.grid.tiles[1]) *
                                  double(source.whole[2]) / double(curve.grid.tiles[2]);
    const double pixels_per_table = is_single ? double(painting.tone_count()) : pixels_in_cell;
    if (pixels_per_table * levels_per_fetched_pixel < curve.levels.count()) {
      return painting.run<Tone, PixelMapper<Tone>>({source, curve});
    }
    if (is_single) {
      return painting.run<Tone, Interpolator<Tone>>(typename Interpolator<Tone>::Plan(curve));
    }
  }
  painting.run<Tone, CellMapper<Tone>>({source, curve});
}

}  // namespace

void map(const std::vector<Source>& planes, const Curve& curve, const Destination& destination) {
  const Painting painting{planes, curve, destination};
  if (painting.tone_count() == 0) return;
  if (!curve.grid.is_tiled() && is_short_integer(painting.first().pixels.type)) {
    return map_by_table(painting);
  }
  in_mapping_lane(painting.first(), curve.levels, destination,
                  [&](auto tone) { map_in_lane<decltype(tone)>(painting); });
}

}  // namespace tonewright
