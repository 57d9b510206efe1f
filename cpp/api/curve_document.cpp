// The saved form of curves, whichever language writes it as JSON. docs/curves.md describes it.
#include "api/curve_set.hpp"
#include "api/options.hpp"
#include "api/types.hpp"

namespace tonewright::api {
namespace {

using core::Check, core::refuse, core::require, core::Value;

constexpr const char* format_name = "tonewright-curve";
constexpr int format_version = 3;

Value entry_for(const core::Curve& curve, const CurveSet& set) {
  Value entry, chroma, details{Value::Kind::object}, grid = Value::list({});
  for (const int64_t tiles : shape_of(curve.grid)) grid.items.push_back(Value::integer(tiles));
  chroma.add("black", Value::real(curve.chroma.black));
  chroma.add("saturation", Value::real(curve.chroma.saturation));
  if (curve.chroma.span != 1) chroma.add("span", Value::real(curve.chroma.span));
  if (curve.chroma.is_from_white) chroma.add("from_white", Value::flag(true));
  if (curve.chroma.is_linear) chroma.add("linear", Value::flag(true));
  for (const core::Detail& each : curve.details)
    details.add(each.name,
                each.is_list ? Value::reals(each.numbers) : Value::real(each.numbers.at(0)));
  entry.add("in_dtype", type_name(set.in_type));
  entry.add("out_dtype", type_name(set.out_type));
  entry.add("in_range", core::value_of(curve.levels.range()));
  entry.add("out_range", core::value_of(curve.output));
  entry.add("grid", std::move(grid));
  entry.add("chroma", std::move(chroma));
  entry.add("identity", Value::flag(curve.is_identity));
  entry.add("details", std::move(details));
  if (curve.mix) {
    Value mix;
    mix.add("amount", Value::real(curve.mix->amount));
    mix.add("in_range", core::value_of(curve.mix->input));
    mix.add("out_range", core::value_of(curve.mix->output));
    if (curve.mix->inverts) mix.add("inverts", Value::flag(true));
    entry.add("mix", std::move(mix));
  }
  entry.add("levels", curve.levels.are_even() ? Value{} : Value::reals(curve.levels.positions()));
  entry.add("values", Value::reals({curve.row(0), curve.row(0) + curve.size()}));
  return entry;
}

const Value& member(const Value& object, const char* key) {
  if (object.kind != Value::Kind::object)
    refuse<core::WrongType>("expected an object with '%s', not %s", key, object.shown().c_str());
  const Value* const found = object.find(key);
  if (found == nullptr) refuse("it lacks the entry '%s'", key);
  return *found;
}

const Value& member(const Value& object, const char* key, const Check& check,
                    const char* name = nullptr) {
  const Value& found = member(object, key);
  check(name ? name : key, found);
  return found;
}

// It may be left out if it is false.
bool flag_in(const Value& object, const char* key) {
  return object.find(key) && member(object, key, Check::flag()).number != 0;
}

core::Range range_in(const Value& object, const char* key, const char* name = nullptr) {
  return core::range_of(member(object, key, Check::interval(), name));
}

List<double> row_in(const Value& object, const char* key) {
  const Value& row = member(object, key);
  const char* const message = "%s must be a list of finite numbers, not %s";
  if (!row.is_list_of_numbers()) refuse<core::WrongType>(message, key, row.shown().c_str());
  List<double> numbers = row.as_numbers();
  const auto is_finite = [](double number) { return std::isfinite(number); };
  if (numbers.empty() || !std::all_of(numbers.begin(), numbers.end(), is_finite))
    refuse(message, key, row.shown().c_str());
  return numbers;
}

std::optional<PixelType> type_in(const Value& entry, const char* key) {
  return type_named(member(entry, key, type_name_check()));
}

bool can_store(std::optional<PixelType> type, const core::Range& range) {
  return !type || (core::as_stored(range.low, engine_type(*type)) &&
                   core::as_stored(range.high, engine_type(*type)));
}

core::Grid grid_in(const Value& entry, size_t values) {
  const Value& given = member(entry, "grid");
  if (!given.is_list())
    refuse<core::WrongType>("grid must be a list, not %s", given.shown().c_str());
  Check{Check::Form::integers, 1}("grid", given);
  double tiles = 1;
  for (const Value& along : given.items) tiles *= along.number;
  const double levels = static_cast<double>(values) / tiles;
  if (given.size() > 3 || levels != std::floor(levels) || levels < 2 ||
      levels > core::Levels::max_count) {
    refuse("%.0f values do not make curves for the grid %s", static_cast<double>(values),
           given.shown().c_str());
  }
  core::Grid grid{static_cast<int>(given.size())};
  for (int axis = 0; axis < grid.axes; ++axis)
    grid.tiles[3 - grid.axes + axis] = given[axis].as_integer();
  return grid;
}

core::Levels levels_in(const Value& entry, int count) {
  const core::Range range = range_in(entry, "in_range");
  if (member(entry, "levels").is_none()) return {range.low, range.high, count};
  List<double> knots = row_in(entry, "levels");
  require(knots.size() == size_t(count) && core::Range{knots.front(), knots.back()} == range &&
              std::adjacent_find(knots.begin(), knots.end(), std::greater_equal{}) == knots.end(),
          "levels must increase over in_range, with one for each value");
  return core::Levels(std::move(knots));
}

List<core::Detail> details_in(const Value& entry) {
  const Value& given = member(entry, "details");
  require(given.kind == Value::Kind::object, "details must be an object");
  List<core::Detail> details;
  for (const Value& each : given.items) {
    const Value list = each.is_list() ? each : Value::list({each});
    for (size_t index = 0; index < list.size(); ++index) Check::number()(each.key, list[index]);
    details.push_back({each.key, list.as_numbers(), each.is_list()});
  }
  return details;
}

core::Mix mix_in(const Value& given, const core::Range& values, std::optional<PixelType> type) {
  const core::Range input = range_in(given, "in_range", "the mix's in_range");
  const core::Range output = range_in(given, "out_range", "the mix's out_range");
  require(can_store(type, output) && output.low <= values.low && values.high <= output.high,
          "the mix's out_range must hold the curve's, and fit its type");
  return {member(given, "amount", Check::number(0, 1)).number, input, output,
          flag_in(given, "inverts")};
}

core::Curve curve_in(const Value& entry) {
  const List<double> values = row_in(entry, "values");
  const core::Grid grid = grid_in(entry, values.size());
  core::Curve curve{levels_in(entry, int(values.size() / grid.count())), grid,
                    range_in(entry, "out_range")};
  std::copy(values.begin(), values.end(), curve.row(0));
  const std::optional<PixelType> type = type_in(entry, "out_dtype");
  if (type) {
    if (!can_store(type, curve.output))
      refuse("out_range must be two values of %s", name_of(*type));
    // Arithmetic may leave a value a rounding error outside.
    const double margin = 1e-9 * curve.output.span();
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    require(*least >= curve.output.low - margin && *most <= curve.output.high + margin,
            "values must lie within out_range");
  }
  const Value& chroma = member(entry, "chroma");
  curve.chroma = {member(chroma, "black", Check::number(-1e30, 1)).number,
                  member(chroma, "saturation", Check::number(0, 1000)).number};
  if (chroma.find("span"))
    curve.chroma.span = member(chroma, "span", Check::number(1e-40, 1e3)).number;
  curve.chroma.is_from_white = flag_in(chroma, "from_white");
  curve.chroma.is_linear = flag_in(chroma, "linear");
  curve.details = details_in(entry);
  curve.is_identity = member(entry, "identity", Check::flag()).number != 0;
  if (const Value* const mix = entry.find("mix")) curve.mix = mix_in(*mix, curve.output, type);
  return curve;
}

CurveSet curves_in(const Value& document) {
  const Value& version = member(document, "version", Check::integer(1));
  if (version.number > format_version) {
    refuse("it has format version %s, and this Tonewright reads up to %d; upgrade to a newer one",
           version.shown().c_str(), format_version);
  }
  const List<Value>& entries = member(document, "curves").items;
  require(member(document, "curves").is_list() && !entries.empty(),
          "curves must be a list of at least one curve");
  CurveSet set{{}, type_in(entries[0], "in_dtype"), type_in(entries[0], "out_dtype")};
  for (const Value& entry : entries) {
    set.curves.push_back(curve_in(entry));
    require(shape_of(set.curves.back().grid) == shape_of(set.curves[0].grid) &&
                type_in(entry, "in_dtype") == set.in_type &&
                type_in(entry, "out_dtype") == set.out_type,
            "its channels must have the same grid and types");
  }
  set.color = Color(color_check().index_of(member(document, "color", color_check())));
  set.bands = member(document, "bands", Check::integer(1).or_none()).as_integer();
  if (version.number >= 3)
    set.luma = Luma(luma_check().index_of(member(document, "luma", luma_check())));
  if (document.find("frame_range")) set.frame_range = range_in(document, "frame_range");
  const bool is_blended =
      version.number == 1 || member(document, "blend_tiles", Check::flag()).number != 0;
  for (core::Curve& curve : set.curves) {
    curve.grid.is_blended = is_blended;
    curve.grid.is_of_blocks = flag_in(document, "blocks");
  }
  return set;
}

}  // namespace

Value CurveSet::document() const {
  const bool is_blended = curves[0].grid.is_blended || !curves[0].grid.is_tiled();
  // It is written in the earliest version that can hold it, so that earlier releases read it.
  const bool is_of_blocks = !is_blended && curves[0].grid.is_of_blocks;
  int version = luma != Luma::bt601 || frame_range || is_of_blocks ? 3 : is_blended ? 1 : 2;
  for (const core::Curve& curve : curves) {
    const bool is_reversed = curve.chroma.is_from_white || (curve.mix && curve.mix->inverts);
    version = std::max(version, is_reversed || curve.chroma.is_linear ? 3 : curve.mix ? 2 : 1);
  }
  Value all, entries = Value::list({});
  for (const core::Curve& curve : curves) entries.items.push_back(entry_for(curve, *this));
  all.add("format", Value::word(format_name));
  all.add("version", Value::integer(version));
  if (version >= 2) all.add("blend_tiles", Value::flag(is_blended));
  if (version >= 3) all.add("luma", luma_check().choice_at(int(luma)));
  if (is_of_blocks) all.add("blocks", Value::flag(true));
  if (frame_range) all.add("frame_range", core::value_of(*frame_range));
  all.add("color", color_check().choice_at(int(color)));
  all.add("bands", bands > 0 ? Value::integer(bands) : Value{});
  all.add("curves", std::move(entries));
  return all;
}

CurveSet CurveSet::of_document(const Value& document) {
  const Value* const format = document.find("format");
  require(format && format->kind == Value::Kind::word && format->text == format_name,
          "it is not a Tonewright curve");
  try {
    return curves_in(document);
  } catch (const core::WrongType& error) {
    throw std::invalid_argument(std::string("it is malformed: ") + error.what());
  }
}

}  // namespace tonewright::api
