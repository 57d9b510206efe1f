#include "apply/map.hpp"

#include <numeric>
#include <variant>

#include "apply/curve_mappers.hpp"
#include "apply/grid_mappers.hpp"
#include "apply/lattice_mapper.hpp"
#include "apply/lookup.hpp"
#include "apply/pipeline.hpp"
#include "apply/power_mapper.hpp"
#include "apply/ramp.hpp"
#include "apply/segments.hpp"
#include "core/mixing.hpp"

namespace tonewright::core {
namespace {

// Fetching one pixel's entries costs about as much as putting this many levels in a table.
constexpr int levels_per_fetched_pixel = 16;

struct Painting {
  const List<Source>& planes;
  const Curve& curve;
  const Destination& destination;

  const Source& first() const { return planes.front(); }
  int64_t tone_count() const { return int64_t(planes.size()) * first().core.pixel_count(); }

  template <class Tone, class Kind>
  void run(const typename Kind::Plan& plan) const {
    run_pipelines<Tone>([&] { return owned<Kind>(plan); });
  }

  template <class Tone, class Rule>
  void follow(const Rule& rule) const {
    run<Tone, RuleMapper<Tone, Rule>>(rule);
  }

  template <class Tone>
  void run_pipelines(FunctionView<Owned<Mapper<Tone>>()> make_mapper) const {
    const bool descending = curve.values[0] > curve.values[curve.levels.count() - 1];
    const int cost = (is_byte<Tone> ? 1 : 4) * first().plane_count();
    const int workers = workers_for(first().core.pixel_count() * cost);
    for (const Source& plane : planes) {
      List<Owned<Pipeline<Tone>>> pipelines(workers);
      parallel_patches(plane.core, workers, [&](const Patch& patch, int worker) {
        auto& own = pipelines[worker];
        if (!own)
          own = owned<Pipeline<Tone>>(plane, destination, curve.chroma, make_mapper(), descending);
        own->run(patch);
      });
    }
  }
};

// What `prepare` makes of the curve for results of this type: from its memo, if it has one.
template <class Prepare, class Plan = std::invoke_result_t<Prepare>>
std::shared_ptr<const Plan> prepared(const Painting& painting, PixelType out, Prepare prepare) {
  Memo* const memo = painting.curve.memo.get();
  if (!memo) return shared<const Plan>(prepare());
  const std::pair types{painting.first().pixels.type, out};
  const std::lock_guard lock(memo->mutex);
  if (!memo->tables || *memo->kind != typeid(Plan) || memo->types != types) {
    memo->tables = shared<const Plan>(prepare());
    memo->kind = &typeid(Plan);
    memo->types = types;
  }
  return std::static_pointer_cast<const Plan>(memo->tables);
}

// A curve that is kept will repay any table in the end.
int64_t tones_to_expect(const Painting& painting) {
  return painting.curve.memo ? std::numeric_limits<int32_t>::max() : painting.tone_count();
}

// Calls work(lookup) with results of type `out`. False if the image is too small for a table.
template <class Work>
bool with_lookup(const Painting& painting, const Entries& entries, PixelType out, Work work) {
  struct Results {
    std::optional<Ramp> ramp;
    List<char> table;
  };
  const auto results = prepared(painting, out, [&] {
    Results made{integer_ramp_of(painting.curve, painting.first().pixels.type, out), {}};
    if (!made.ramp && entries.repay_a_table(tones_to_expect(painting)))
      made.table = entries.table(out);
    return made;
  });
  if (!results->ramp && results->table.empty()) return false;
  const Table table{results->table.data(), entries.levels.count(), int64_t(entries.levels.low())};
  work(results->ramp ? Lookup(*results->ramp) : Lookup(table));
  return true;
}

// False if the integers cannot stay as they are.
bool mapped_as_integers(const Painting& painting, const Entries& entries) {
  const Source& source = painting.first();
  const Destination& destination = painting.destination;
  const PixelType in = source.pixels.type, out = destination.pixels.type;
  // In another type, pixels that are left alone must be rescaled.
  if (in != out && (!source.all_valid() || destination.nodata)) return false;
  if (!source.is_luma()) {
    return with_lookup(painting, entries, out, [&](const Lookup& how) {
      for (const Source& plane : painting.planes) lookup(plane, how, destination);
    });
  }
  if (painting.curve.chroma.is_linear) return false;
  const bool are_bytes = stays_in_bytes(source, entries.levels, destination);
  // Inverting them would round them once more than floats are.
  const bool are_words = in == PixelType::uint16 && !painting.curve.chroma.is_from_white &&
                         (out == in || out == PixelType::uint8) &&
                         suits_floats(source, entries.levels, destination) &&
                         as_stored(destination.low, out) && as_stored(destination.high, out);
  return (are_bytes || are_words) && with_lookup(painting, entries, in, [&](const Lookup& how) {
           const Transfer transfer(how, in, in);
           are_bytes ? painting.follow<uint8_t>(transfer) : painting.follow<uint16_t>(transfer);
         });
}

void map_by_table(const Painting& painting) {
  const Source& source = painting.first();
  if (const std::optional<Mix>& mix = painting.destination.mix; mix && !source.is_luma()) {
    // The table takes in the mix, which then costs a pixel nothing.
    Range tones = painting.curve.levels.range();
    if (!painting.curve.holds_image) tones.include(mix->input);
    const Levels every = every_value({tones.low, tones.high, 2}, source.pixels.type);
    return map_by_table(
        {painting.planes, mixed_at(painting.curve, every), painting.destination.unmixed()});
  }
  const Entries entries(painting.curve, source.pixels.type, painting.destination.pixels.type);
  if (mapped_as_integers(painting, entries)) return;
  if (suits_floats(source, entries.levels, painting.destination)) {
    return painting.follow<float>(RealTable<float>(entries, painting.tone_count()));
  }
  painting.follow<double>(RealTable<double>(entries, painting.tone_count()));
}

template <class Real>
void map_on_lattice(const Painting& painting, const LatticePart& part) {
  using Table = typename LatticeMapper<Real>::Plan;
  constexpr bool are_floats = std::is_same_v<Real, float>;
  const auto plan =
      prepared(painting, painting.destination.pixels.type, [&]() -> std::variant<Power, Table> {
        const bool may_be_power = are_floats && part.lattice.octaves > 0;
        if (const auto power = may_be_power ? PowerMapper::power_of(painting.curve) : std::nullopt)
          return *power;
        return Table(painting.curve, part);
      });
  const bool may_be_relied_on = can_rely_on<Real>(painting.first(), painting.destination);
  painting.run_pipelines<Real>([&]() -> Owned<Mapper<Real>> {
    if constexpr (are_floats) {
      if (const auto* const power = std::get_if<Power>(&*plan))
        return owned<PowerMapper>(*power, may_be_relied_on);
    }
    return owned<LatticeMapper<Real>>(std::get<Table>(*plan), may_be_relied_on);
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
  if (const LatticePart* const part = is_single ? curve.levels.lattice_part() : nullptr)
    return map_on_lattice<Real>(painting, *part);
  if (is_single && !curve.levels.are_mostly_even()) {
    return painting.follow<Real>(Segments<Real>(curve, painting.tone_count()));
  }
  const double pixels_in_cell = double(source.whole[1]) / double(curve.grid.tiles[1]) *
                                double(source.whole[2]) / double(curve.grid.tiles[2]);
  const double pixels_per_table = is_single ? double(painting.tone_count()) : pixels_in_cell;
  if (pixels_per_table * levels_per_fetched_pixel < curve.levels.count()) {
    return painting.run<Real, PixelMapper<Real>>({source, curve});
  }
  if (is_single) return painting.follow<Real>(Interpolation<Real>(curve));
  painting.run<Real, CellMapper<Real>>({source, curve});
}

// Without colours to rebuild, bytes can be blended between any levels, into any of their ranges.
// That rounds each curve first, which one that was given by a few points is spared.
bool can_blend_bytes(const Painting& painting) {
  const Source& source = painting.first();
  const Destination& to = painting.destination;
  if (source.is_luma() && painting.curve.chroma.is_linear) return false;
  if (stays_in_bytes(source, painting.curve.levels, to)) return true;
  constexpr int few_points = 64;
  return !source.is_luma() && painting.curve.levels.count() > few_points &&
         to.pixels.type == PixelType::uint8 && as_stored(to.low, PixelType::uint8) &&
         as_stored(to.high, PixelType::uint8) && stays_in_its_output(painting.curve);
}

// Float16 has so few values that a large image repays mapping each of them, for a table. False if
// this one does not.
bool mapped_as_words(const Painting& painting) {
  constexpr int64_t values = 65536, least_repaying = 4 * values;
  const Source& source = painting.first();
  const Destination& to = painting.destination;
  const PixelType out = to.pixels.type;
  const bool keeps_type = out == PixelType::float16;
  if (source.pixels.type != PixelType::float16 || source.is_luma() || source.assumed ||
      painting.curve.grid.is_tiled() || painting.tone_count() < least_repaying ||
      !(keeps_type || source.as_words().all_valid())) {
    return false;
  }
  List<uint16_t> all(values);
  std::iota(all.begin(), all.end(), 0);
  List<double> results(values * size_of(out) / sizeof(double));
  const auto row_of = [](void* samples, PixelType type) {
    return View{static_cast<char*>(samples), type, false, {1, 1, values}, {0, 0, size_of(type)}};
  };
  Source each = Source::of(row_of(all.data(), PixelType::float16));
  each.nodata = source.nodata;
  Destination table = to, words;
  table.pixels = row_of(results.data(), out);
  map({each}, painting.curve, table);
  words.pixels = to.pixels;
  if (keeps_type) words.pixels.type = PixelType::uint16;
  for (const Source& plane : painting.planes)
    lookup(plane.as_words(), Table{table.pixels.data, values, 0}, words);
  return true;
}

// With an amount of 0, all that is left of a curve is the straight line of its mix.
void map_by_mix_alone(const List<Source>& planes, const Mix& mix, const Destination& to) {
  const Curve line{{mix.input.low, mix.input.high, 2}, {}, mix.output};
  line.values[mix.inverts ? 1 : 0] = mix.output.low;
  line.values[mix.inverts ? 0 : 1] = mix.output.high;
  map(planes, line, to.unmixed());
}

void map_transposed(List<Source> planes, const Curve& curve, const Destination& to) {
  for (Source& plane : planes) plane = plane.transposed();
  Curve turned = curve;
  turned.grid.tiles = transposed(curve.grid.tiles);
  turned.values = shared_room_for<double>(curve.size());
  turned.memo.reset();
  const int64_t rows = curve.grid.tiles[1], columns = curve.grid.tiles[2];
  for (int64_t tile = 0; tile < curve.grid.count(); ++tile) {
    const int64_t in_layer = tile % (rows * columns);
    const int64_t moved = tile - in_layer + in_layer % columns * rows + in_layer / columns;
    std::copy(curve.row(tile), curve.row(tile + 1), turned.row(moved));
  }
  map(planes, turned, to.transposed());
}

}  // namespace

void map(const List<Source>& planes, const Curve& curve, const Destination& destination) {
  const Painting painting{planes, curve, destination};
  if (painting.tone_count() == 0) return;
  const Source& source = painting.first();
  if (const std::optional<Mix>& mix = destination.mix; mix && mix->amount == 0 && !source.is_luma())
    return map_by_mix_alone(planes, *mix, destination);
  if (is_mapped_by_columns(source, curve)) return map_transposed(planes, curve, destination);
  if (!curve.grid.is_tiled() && is_short_integer(source.pixels.type)) return map_by_table(painting);
  if (mapped_as_words(painting)) return;
  if (source.pixels.type == PixelType::uint8 && can_blend_bytes(painting)) {
    if (curve.grid.count() == 1) return map_by_table(painting);
    return painting.run<uint8_t, CellMapper<uint8_t>>({source, curve});
  }
  if (suits_floats(source, curve.levels, destination)) return map_in_reals<float>(painting);
  map_in_reals<double>(painting);
}

}  // namespace tonewright::core
