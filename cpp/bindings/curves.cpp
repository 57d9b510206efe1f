// Output, Mix, Curve and CurveSet.
#include "bindings/archive.hpp"
#include "bindings/values.hpp"
#include "core/mixing.hpp"

namespace tonewright::core::bindings {
namespace {

using api::CurveSet;
using MaybeType = std::optional<tonewright::PixelType>;

Curve curve_from(const Levels& levels, const Dense<double>& values, const Range& output,
                 const Chroma& chroma, const std::optional<Mix>& mix, bool is_identity,
                 bool is_blended) {
  Curve curve{levels, grid_before_levels(values), output};
  require(values.size() == curve.size(), "expected a value for each level of each tile");
  std::copy_n(values.data(), values.size(), curve.row(0));
  curve.chroma = chroma;
  curve.mix = mix;
  curve.is_identity = is_identity;
  curve.grid.is_blended = is_blended;
  return curve;
}

// They are shared, and read-only.
py::array values_of(const Curve& curve) {
  using Shared = std::shared_ptr<double[]>;
  const py::capsule owner(new Shared(curve.values),
                          [](void* held) { delete static_cast<Shared*>(held); });
  py::array_t<double> values(table_shape(curve.grid, curve.size()), curve.row(0), owner);
  py::detail::array_proxy(values.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return values;
}

py::dict details_of(const Curve& curve) {
  py::dict details;
  for (const Detail& each : curve.details)
    details[py::str(each.name)] =
        each.is_list ? py::cast(each.numbers) : py::float_(each.numbers.at(0));
  return details;
}

// With its mix in its values. `in_full`, a single curve's levels span the mix's too.
Curve mixed(Curve curve, bool in_full) {
  if (!curve.mix) return curve;
  Levels levels = curve.levels;
  if (in_full && !curve.grid.is_tiled() && levels.range() != curve.mix->input) {
    List<double> knots = levels.positions();
    knots.push_back(curve.mix->input.low);
    knots.push_back(curve.mix->input.high);
    levels = Levels::at(std::move(knots));
  }
  const Curve result = mixed_at(curve, levels);
  return {levels, curve.grid, result.output, result.values, curve.chroma, curve.details};
}

CurveSet set_of_values(const char* name, const Dense<double>& values, py::handle in_range,
                       py::handle out_range) {
  const Grid grid = grid_before_levels(values);
  return CurveSet::of_values(name, values.data(), grid, values.size() / grid.count(),
                             to_value(in_range), to_value(out_range));
}

void register_curve_set(py::module_& module) {
  py::class_<CurveSet>(module, "CurveSet")
      .def(py::init([](List<Curve> curves, MaybeType in, MaybeType out, Color color,
                       std::optional<int64_t> bands, Luma luma, std::optional<Range> frame_range) {
             require(!curves.empty(), "expected at least one curve");
             return CurveSet{
                 std::move(curves),       in,         out, color, bands.value_or(0), luma,
                 CurveSet::Source::curve, frame_range};
           }),
           py::arg("curves"), py::arg("in_dtype"), py::arg("out_dtype"), py::arg("color"),
           py::arg("bands"), py::arg("luma") = Luma::bt601, py::arg("frame_range") = py::none())
      .def(pickling(CurveSet{}))
      .def_static("of_values", &set_of_values)
      .def_static("of_table",
                  [](const Dense<double>& entries) {
                    CurveSet table = set_of_values("table", entries, py::none(), py::none());
                    table.source = CurveSet::Source::table;
                    return table;
                  })
      .def_static("of_colors",
                  [](const Dense<double>& columns) {
                    require(columns.ndim() == 2, "expected a table for each channel");
                    CurveSet tables;
                    for (py::ssize_t channel = 0; channel < columns.shape(0); ++channel) {
                      tables.curves.push_back(CurveSet::of_values("table", columns.data(channel),
                                                                  {}, columns.shape(1), {}, {})
                                                  .curves[0]);
                    }
                    tables.color = Color::channels;
                    tables.source = CurveSet::Source::table;
                    return tables;
                  })
      .def_static("of_document",
                  [](py::handle document) { return CurveSet::of_document(to_value(document)); })
      .def("document", [](const CurveSet& self) { return to_document(self.document()); })
      .def("curve", [](const CurveSet& self, size_t channel) { return self.curves.at(channel); })
      .def("__len__", [](const CurveSet& self) { return self.curves.size(); })
      .def_property_readonly("curves", [](const CurveSet& self) { return self.curves; })
      .def_property_readonly(
          "grid", [](const CurveSet& self) { return api::shape_of(self.curves[0].grid); })
      .def_readonly("in_dtype", &CurveSet::in_type)
      .def_readonly("out_dtype", &CurveSet::out_type)
      .def_readonly("color", &CurveSet::color)
      .def_readonly("luma", &CurveSet::luma)
      .def_readonly("frame_range", &CurveSet::frame_range)
      .def_property_readonly("bands",
                             [](const CurveSet& self) {
                               return self.bands > 0 ? std::optional(self.bands) : std::nullopt;
                             })
      .def_property_readonly("is_relative", &CurveSet::is_relative)
      .def("adapted_to", [](const CurveSet& self, const InputRange& image) {
        Options options;
        options.bits = image.bits;
        const auto type = tonewright::PixelType(image.type);
        return self.adapted(0, InputRange::of(image.type, image.in_range, image.bits), type,
                            self.usual_out_type(type), options);
      });
}

}  // namespace

void register_curves(py::module_& module) {
  py::class_<Output>(module, "Output")
      .def(py::init([](double low, double high) { return Output{{low, high}}; }))
      .def_readonly("range", &Output::range)
      .def_property_readonly("low", [](const Output& self) { return self.range.low; })
      .def_property_readonly("high", [](const Output& self) { return self.range.high; })
      .def_property_readonly("span", [](const Output& self) { return self.range.span(); })
      .def_property_readonly("is_integer", &Output::is_integer);

  py::class_<Mix>(module, "Mix")
      .def(py::init([](double amount, const Range& input, const Range& output, bool inverts) {
             require(amount >= 0 && amount <= 1, "amount must be from 0 to 1");
             return Mix{amount, input, output, inverts};
           }),
           py::arg("amount"), py::arg("in_range"), py::arg("out_range"), py::arg("inverts") = false)
      .def_readonly("inverts", &Mix::inverts)
      .def_readonly("amount", &Mix::amount)
      .def_readonly("in_range", &Mix::input)
      .def_readonly("out_range", &Mix::output);

  py::class_<Curve>(module, "Curve")
      .def(py::init(&curve_from), py::arg("levels"), py::arg("values"), py::arg("out_range"),
           py::arg("chroma") = Chroma{}, py::arg("mix") = py::none(),
           py::arg("is_identity") = false, py::arg("is_blended") = true)
      .def(pickling(Curve{Levels::bytes(), {}, {}}))
      .def_readonly("levels", &Curve::levels)
      .def_readonly("out_range", &Curve::output)
      .def_readonly("chroma", &Curve::chroma)
      .def_readonly("mix", &Curve::mix)
      .def_readonly("is_identity", &Curve::is_identity)
      .def_property_readonly("is_blended", [](const Curve& self) { return self.grid.is_blended; })
      .def_property_readonly("values", &values_of)
      .def_property_readonly("details", &details_of)
      .def("mixed", &mixed, py::arg("in_full") = false);

  py::class_<Windows>(module, "Windows").def(pickling(Windows{{}, {}, Levels::bytes(), {}}));
  register_curve_set(module);
}

}  // namespace tonewright::core::bindings
