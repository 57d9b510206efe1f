#include "apply/map.hpp"

#include "apply/curve_mappers.hpp"
#include "apply/grid_mappers.hpp"
#include "apply/lookup.hpp"
#include "apply/pipeline.hpp"
#include "apply/ramp.hpp"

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

// What `prepare` makes of the curve for these two types: from its memo, if it has one.
template <class Prepare, class Plan = std::invoke_result_t<Prepare>>
std::shared_ptr<const Plan> prepared(const Painting& painting, Prepare prepare) {
  using Types = std::pair<PixelType, PixelType>;
  using Kept = std::pair<Types, std::shared_ptr<const Plan>>;
  const Types types{painting.first().pixels.type, painting.destination.pixels.type};
  std::any* const memo = painting.curve.memo.get();
  if (const Kept* const kept = std::any_cast<Kept>(memo); kept && kept->first == types) {
    return kept->second;
  }
  const auto plan = std::make_shared<const Plan>(prepare());
  if (memo) *memo = Kept{types, plan};
  return plan;
}

// A curve that is kept will repay any table in the end.
int64_t tones_to_expect(const Painting& painting) {
  return painting.curve.memo ? std::numeric_limits<int32_t>::max() : painting.tone_count();
}

// With results of the output's own type, where every valid pixel is to get its own and nothing
// else. False if the image is too small for that.
bool looked_up(const Painting& painting, const Entries& entries) {
  const PixelType in = painting.first().pixels.type, out = painting.destination.pixels.type;
  struct Results {
    std::optional<Ramp> ramp;
    std::vector<char> table;
  };
  const auto results = prepared(painting, [&] {
    Results made{whole_ramp_of(painting.curve, in, out), {}};
    if (!made.ramp && entries.repay_a_table(tones_to_expect(painting)))
      made.table = entries.table(out);
    return made;
  });
  if (!results->ramp && results->table.empty()) return false;
  const Table table{results->table.data(), entries.levels.count(), int64_t(entries.levels.low())};
  for (const Source& plane : painting.planes) {
    lookup(plane, results->ramp ? Lookup(*results->ramp) : Lookup(table), painting.destination);
  }
  return true;
}

void map_by_table(const Painting& painting) {
  const Source& source = painting.first();
  const Destination& destination = painting.destination;
  const PixelType in = source.pixels.type, out = destination.pixels.type;
  const Entries entries(painting.curve, in, out);
  const bool needs_no_arithmetic =
      !source.is_luma() && (in == out || (source.all_valid() && !destination.nodata));
  if (needs_no_arithmetic && looked_up(painting, entries)) return;
  in_mapping_lane(source, entries.levels, destination, [&](auto tone) {
    using Tone = decltype(tone);
    painting.run<Tone, TableMapper<Tone>>({entries, painting.tone_count()});
  });
}

template <class Real>
void map_in_reals(const Painting& painting) {
  const Curve& curve = painting.curve;
  const Source& source = painting.first();
  const bool is_single = curve.grid.count() == 1;
  const std::optional<Ramp> ramp = is_single && !curve.is_literal ? ramp_of(curve) : std::nullopt;
  if (const auto line =
          ramp ? LineMapper<Real>::plan_for(*ramp, source, painting.destination) : std::nullopt) {
    return painting.run<Real, LineMapper<Real>>(*line);
  }
  if (is_single && !curve.levels.are_even()) {
    return painting.run<Real, SegmentMapper<Real>>(
        *prepared(painting, [&] { return Segments<Real>(curve, tones_to_expect(painting)); }));
  }
  const double pixels_in_cell = double(source.whole[1]) / double(curve.grid.tiles[1]) *
                                double(source.whole[2]) / double(curve.grid.tiles[2]);
  const double pixels_per_table = is_single ? double(painting.tone_count()) : pixels_in_cell;
  if (pixels_per_table * levels_per_fetched_pixel < curve.levels.count()) {
    return painting.run<Real, PixelMapper<Real>>({source, curve});
  }
  if (is_single)
    return painting.run<Real, Interpolator<Real>>(typename Interpolator<Real>::Plan(curve));
  painting.run<Real, CellMapper<Real>>({source, curve});
}

template <class Tone>
void map_in_lane(const Painting& painting) {
  if constexpr (!is_byte<Tone>) {
    map_in_reals<Tone>(painting);
  } else if (painting.curve.grid.count() == 1) {
    map_by_table(painting);
  } else {
    painting.run<Tone, CellMapper<Tone>>({painting.first(), painting.curve});
  }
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
