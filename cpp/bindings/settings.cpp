// The declarations of methods and options, and Settings.
#include "api/settings.hpp"

#include "bindings/designs.hpp"
#include "bindings/values.hpp"

namespace tonewright::core::bindings {
namespace {

using api::Settings, api::Signature;

// The name, check and default of each, and whether it is required.
template <class Owner>
py::list described(const std::vector<Field<Owner>>& fields, const Owner& defaults) {
  py::list all;
  for (const Field<Owner>& each : fields) {
    all.append(py::make_tuple(each.name, each.check,
                              to_standard_form(each.check, each.get(defaults)), each.is_required));
  }
  return all;
}

Settings blank_settings(std::string function, const Declaration* method,
                        const std::vector<std::string>& lacked, std::vector<std::string> others,
                        std::optional<int> tiles) {
  Signature signature(std::move(function), method, lacked);
  signature.others = std::move(others);
  signature.tiles = tiles.value_or(signature.tiles);
  return Settings(std::make_shared<const Signature>(std::move(signature)));
}

py::object updated(const py::object& self, const py::dict& given) {
  const auto& before = self.cast<const Settings&>();
  if (given.empty()) return before.check(), self;
  Settings settings = before;
  for (const auto& [key, object] : given) {
    const auto name = key.cast<std::string_view>();
    const Check* const check = settings.check_for(name);
    settings.set(name, check ? to_argument(name, *check, object) : Value{});
  }
  settings.check();
  return py::cast(std::move(settings));
}

py::object setting(const Settings& settings, const std::string& name) {
  const Value value = settings.get(name);
  return to_standard_form(*settings.check_for(name), value);
}

Settings with_builder(Settings settings, py::function design, List<Statistic> statistics) {
  settings.own_builder = [design = Callable(std::move(design)),
                          statistics = std::move(statistics)](const Context& context) {
    return python_builder(design, statistics, context.output);
  };
  return settings;
}

Settings with_operation(Settings settings, py::function design, py::function fit) {
  settings.own_operation = [design = Callable(std::move(design)),
                            fit = Callable(std::move(fit))](const Context& context) {
    return python_operation(design, fit, context);
  };
  return settings;
}

}  // namespace

void register_settings(py::module_& module) {
  py::class_<Declaration>(module, "Declaration")
      .def_readonly("tiles", &Declaration::tiles)
      .def_readonly("spans_type", &Declaration::spans_type)
      .def_readonly("reads_light", &Declaration::reads_light)
      .def_readonly("weights", &Declaration::weights)
      .def_readonly("reference", &Declaration::reference)
      .def_property_readonly(
          "is_fixed", [](const Declaration& self) { return self.kind == Declaration::Kind::fixed; })
      .def_property_readonly(
          "is_spatial",
          [](const Declaration& self) { return self.kind == Declaration::Kind::spatial; })
      .def("parameters",
           [](const Declaration& self) { return described(self.parameters, self.defaults); });
  module.def("declaration", &methods::declaration_named, py::return_value_policy::reference);
  module.def("options", [] { return described(api::option_fields(), Options{}); });
  module.attr("FITTING") = py::tuple(py::cast(api::fitting_options()));
  module.attr("SHAPING") = py::tuple(py::cast(api::shaping_options()));

  py::class_<Settings>(module, "Settings")
      .def(py::init(&blank_settings))
      .def("updated", &updated)
      .def("get", &setting)
      .def("try_design", &Settings::try_design)
      .def_readonly("has_weights", &Settings::has_weights)
      .def_property_readonly("option_names",
                             [](const Settings& self) { return self.signature().option_names(); })
      .def_property_readonly("color", [](const Settings& self) { return self.signature().color; })
      .def_property_readonly(
          "has_tiles",
          [](const Settings& self) {
            return !api::tiles_asked_for(self.options(), self.signature().tiles).empty();
          })
      .def("with_builder", &with_builder)
      .def("with_operation", &with_operation);
}

}  // namespace tonewright::core::bindings
