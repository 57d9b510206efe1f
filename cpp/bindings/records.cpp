#include "bindings/records.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bindings/fields.hpp"

namespace tonewright::core::bindings {
namespace {

// In the order of their enumerations.
constexpr const char* basis_names[] = {"density", "rank", "ends", "fixed"};
constexpr const char* keeping_names[] = {"never", "in_grey", "always"};
constexpr const char* gathering_names[] = {"nothing",         "variance_gate", "variance",
                                           "difference_gate", "differences",   "edges",
                                           "importance",      "samples"};

Range ends_of(py::handle record) {
  return {field<double>(record, "low"), field<double>(record, "high")};
}

std::optional<Mix> mix_of(py::handle record) {
  return unless_none(record, "mix", [](py::handle mix) {
    const Mix found{field<double>(mix, "amount"), field<Range>(mix, "in_range"),
                    field<Range>(mix, "out_range")};
    require(found.amount >= 0 && found.amount <= 1, "amount must be from 0 to 1");
    return found;
  });
}

Chroma chroma_of(py::handle record) {
  const py::object chroma = attribute(record, "chroma");
  return {field<double>(chroma, "black"), field<double>(chroma, "saturation")};
}

Grid grid_before_levels(const py::array& table) {
  require(table.ndim() > 0, "expected an axis of levels");
  return grid_of({table.shape(), table.shape() + table.ndim() - 1});
}

WindowRule rule_of(py::handle rule) {
  if (py::hasattr(rule, "clip_limit")) return ClipRule{field<double>(rule, "clip_limit")};
  if (py::hasattr(rule, "min_slope")) return limits_of(rule);
  return RankRule{vector_of<double>(attribute(rule, "targets")),
                  vector_of<double>(attribute(rule, "boundaries"))};
}

using Fields = std::initializer_list<std::pair<const char*, py::object>>;

py::object record(Fields fields) {
  py::object made = py::module_::import("types").attr("SimpleNamespace")();
  for (const auto& [name, value] : fields) made.attr(name) = value;
  return made;
}

}  // namespace

Gathering gathering_named(const std::string& name) {
  return named<Gathering>(gathering_names, name);
}

Origin origin_of(py::handle origin) {
  return {type_of(field<py::dtype>(origin, "dtype")),
          field<std::optional<Range>>(origin, "in_range"),
          field<std::optional<int>>(origin, "bits"), field<std::optional<Range>>(origin, "extent"),
          field<std::optional<Range>>(origin, "bulk")};
}

Output output_of(py::handle output) {
  return {ends_of(output), field<bool>(output, "is_like_input"), field<double>(output, "amount")};
}

Levels levels_of(py::handle levels) {
  if (auto knots = unless_none(levels, "knots", vector_of<double>))
    return Levels(std::move(*knots));
  const Range ends = ends_of(levels);
  return {ends.low, ends.high, field<int>(levels, "size"), field<double>(levels, "slack")};
}

py::object record_of(const Levels& levels) {
  return record({{"low", py::float_(levels.low())},
                 {"high", py::float_(levels.high())},
                 {"size", py::int_(levels.count())},
                 {"slack", py::float_(levels.slack())},
                 {"knots", levels.are_even() ? py::object(py::none())
                                             : array_of<double>(levels.positions())}});
}

Statistic statistic_of(py::handle statistic) {
  return {gathering_named(field<std::string>(statistic, "kind")), field<int>(statistic, "window"),
          field<double>(statistic, "threshold")};
}

py::object record_of(const Statistic& statistic) {
  return record({{"kind", py::str(gathering_names[static_cast<int>(statistic.kind)])},
                 {"window", py::int_(statistic.window)},
                 {"threshold", py::float_(statistic.threshold)},
                 {"reach", py::int_(statistic.reach())}});
}

Needs needs_of(py::handle needs) {
  Needs found{named<Basis>(basis_names, field<std::string>(needs, "basis"))};
  for (const py::handle each : attribute(needs, "statistics")) {
    found.statistics.push_back(statistic_of(each));
  }
  found.keeps_outliers = named<Keeping>(keeping_names, field<std::string>(needs, "keeps_outliers"));
  found.quantiles = field<std::optional<Range>>(needs, "quantiles");
  return found;
}

py::object record_of(const Needs& needs) {
  return record({{"basis", py::str(basis_names[static_cast<int>(needs.basis)])},
                 {"statistics", records_of(needs.statistics)},
                 {"keeps_outliers", py::str(keeping_names[static_cast<int>(needs.keeps_outliers)])},
                 {"quantiles", py::cast(needs.quantiles)}});
}

Subject subject_of(py::handle subject) {
  return {origin_of(attribute(subject, "origin")), grid_of(field<Shape>(subject, "grid")),
          field<double>(subject, "size"), field<bool>(subject, "is_luma"),
          sampling_step(field<Index3>(subject, "whole"),
                        field<std::optional<int64_t>>(subject, "sample"))};
}

Census census_of(py::handle census) {
  const auto column = [&](const char* name) { return vector_of<double>(attribute(census, name)); };
  const auto keys = column("keys"), counts = column("counts"), lows = column("lows"),
             highs = column("highs");
  Census found{{}, field<Range>(census, "extent")};
  for (size_t k = 0; k < keys.size(); ++k) {
    found.bins.push_back({keys[k], counts.at(k), {lows.at(k), highs.at(k)}});
  }
  return found;
}

py::object record_of(const Census& census) {
  std::vector<double> keys, counts, lows, highs;
  for (const Bin& bin : census.bins) {
    keys.push_back(bin.key);
    counts.push_back(bin.count);
    lows.push_back(bin.tones.low);
    highs.push_back(bin.tones.high);
  }
  return record({{"keys", array_of<double>(keys)},
                 {"counts", array_of<double>(counts)},
                 {"lows", array_of<double>(lows)},
                 {"highs", array_of<double>(highs)},
                 {"extent", py::cast(census.extent)}});
}

Tallies tallies_of(py::handle tallies) {
  return {vector_of<double>(attribute(tallies, "counts")),
          vector_of<double>(attribute(tallies, "chosen")),
          vector_of<int64_t>(attribute(tallies, "sums")),
          vector_of<int64_t>(attribute(tallies, "differences"))};
}

py::object record_of(const Tallies& tallies, const Grid& grid) {
  const Grid rows{1, {1, 1, grid.count()}};
  return record({{"counts", array_of<double>(tallies.counts, rows)},
                 {"chosen", array_of<double>(tallies.chosen, rows)},
                 {"sums", array_of<int64_t>(tallies.sums, rows)},
                 {"differences", array_of<int64_t>(tallies.differences, rows)}});
}

Histogram histogram_of(py::handle histogram) {
  const auto counts = field<py::array>(histogram, "counts");
  Histogram found{levels_of(attribute(histogram, "levels")), grid_before_levels(counts),
                  vector_of<double>(counts), unless_none(histogram, "origin", origin_of)};
  found.is_whole = counts.dtype().kind() != 'f';
  for (const auto& [kind, table] : py::dict(attribute(histogram, "gathered"))) {
    found.gathered[gathering_named(kind.cast<std::string>())] = vector_of<double>(table);
  }
  if (const py::object fine = attribute(histogram, "fine"); !fine.is_none()) {
    found.fine = std::make_shared<const Histogram>(histogram_of(fine));
  }
  found.check();
  return found;
}

// Of the origin it gives only the extent and the bulk, since the caller knows the rest.
py::object record_of(const Histogram& histogram) {
  const auto fits_integer = [](double count) { return std::abs(count) < 0x1p63; };
  const bool is_whole = histogram.is_whole &&
                        std::all_of(histogram.counts.begin(), histogram.counts.end(), fits_integer);
  py::dict gathered;
  for (const auto& [kind, table] : histogram.gathered) {
    gathered[gathering_names[static_cast<int>(kind)]] = array_of<double>(table, histogram.grid);
  }
  return record(
      {{"levels", record_of(histogram.levels)},
       {"counts", is_whole ? py::object(array_of<int64_t>(histogram.counts, histogram.grid))
                           : array_of<double>(histogram.counts, histogram.grid)},
       {"gathered", gathered},
       {"extent", py::cast(histogram.origin ? histogram.origin->extent : std::nullopt)},
       {"bulk", py::cast(histogram.origin ? histogram.origin->bulk : std::nullopt)},
       {"fine", histogram.fine ? record_of(histogram.fine->at_every_value()) : py::none()}});
}

Curve curve_of(py::handle curve) {
  auto values = dense<double>(attribute(curve, "values"));
  const Levels levels = levels_of(attribute(curve, "levels"));
  const Grid grid = grid_before_levels(values);
  require(values.size() == grid.entries(levels.count()),
          "expected a value for each level of each tile");
  // The array is shared, not copied, and is only read.
  auto* const first = const_cast<double*>(values.data());
  const std::shared_ptr<double[]> shared(first, [array = values.release()](double*) {
    const Gil gil(Gil::held);
    array.dec_ref();
  });
  Curve found{levels, grid, ends_of(attribute(curve, "output")), shared, chroma_of(curve)};
  found.grid.is_blended = field<bool>(curve, "is_blended");
  found.is_identity = field<bool>(curve, "is_identity");
  found.mix = mix_of(curve);
  for (const auto& [name, numbers] : py::dict(attribute(curve, "details"))) {
    found.details.push_back(
        {name.cast<std::string>(), vector_of<double>(numbers), py::isinstance<py::list>(numbers)});
  }
  return found;
}

py::object record_of(const std::optional<Mix>& mix) {
  if (!mix) return py::none();
  return record({{"amount", py::float_(mix->amount)},
                 {"in_range", py::cast(mix->input)},
                 {"out_range", py::cast(mix->output)}});
}

py::object record_of(const Curve& curve) {
  py::dict details;
  for (const auto& [name, numbers, is_list] : curve.details) {
    details[name.c_str()] = is_list ? py::cast(numbers) : py::float_(numbers.at(0));
  }
  return record({{"levels", record_of(curve.levels)},
                 {"values", array_of<double>(curve.row(0), curve.size(), curve.grid)},
                 {"out_range", py::cast(curve.output)},
                 {"black", py::float_(curve.chroma.black)},
                 {"saturation", py::float_(curve.chroma.saturation)},
                 {"details", details},
                 {"mix", record_of(curve.mix)},
                 {"is_identity", py::bool_(curve.is_identity)}});
}

FittedTypes fitted_types_of(py::handle curve) {
  const auto type = [](py::handle dtype) { return type_of(dtype.cast<py::dtype>()); };
  return {unless_none(curve, "in_dtype", type),
          unless_none(attribute(curve, "output"), "dtype", type)};
}

Use use_of(const py::dtype& dtype, py::handle options, py::handle output) {
  return {{type_of(dtype),
           field<std::optional<Range>>(options, "in_range"),
           field<std::optional<int>>(options, "bits"),
           {}},
          type_of(field<py::dtype>(output, "dtype")),
          ends_of(output),
          !attribute(options, "out_range").is_none(),
          !attribute(options, "out_dtype").is_none()};
}

OctmLimits limits_of(py::handle limits) {
  return {field<double>(limits, "min_slope"), field<double>(limits, "max_slope"),
          field<double>(limits, "rare"), field<double>(limits, "max_mean_shift")};
}

Windows windows_of(py::handle windows) {
  const auto [rows, columns] = field<std::pair<int, int>>(windows, "size");
  return {{rows, columns},
          rule_of(attribute(windows, "rule")),
          levels_of(attribute(windows, "levels")),
          ends_of(attribute(windows, "output")),
          chroma_of(windows),
          field<bool>(windows, "is_blended"),
          mix_of(windows)};
}

Mapping mapping_of(py::handle mapping) {
  return py::hasattr(mapping, "values") ? Mapping(curve_of(mapping)) : windows_of(mapping);
}

}  // namespace tonewright::core::bindings
