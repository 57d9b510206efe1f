#include "bindings/values.hpp"

namespace tonewright::core::bindings {
namespace {

// The default of the options whose None means something else.
struct Auto {};
// Set once, when the module is imported.
py::handle auto_instance;

Value described(py::handle object) {
  const std::string text = py::str(result_of(call_or_wait_for_exit(PyObject_Repr, object.ptr())));
  const bool is_brief = text.size() <= 60 && text.find('\n') == std::string::npos;
  const std::string type = py::str(py::type::of(object).attr("__name__"));
  return {Value::Kind::other, 0, is_brief ? text : "this " + type};
}

Value integer_value(py::handle object) {
  const double number = PyLong_AsDouble(object.ptr());
  if (number != -1 || PyErr_Occurred() == nullptr) return {Value::Kind::integer, number};
  PyErr_Clear();
  return {Value::Kind::integer, HUGE_VAL};
}

// It may hold half of a surrogate pair, which has no UTF-8.
std::string text_of(py::handle object) {
  return py::bytes(result_of(PyUnicode_AsEncodedString(object.ptr(), "utf-8", "replace")));
}

// NumPy's arrays and scalars, other libraries' tensors, ranges and fractions.
Value foreign_value(py::handle object, int depth) {
  const py::array array = call_or_wait_for_exit(py::array::ensure, object, 0);
  // The deepest argument is a list of pairs. Anything else is an image, passed by mistake.
  if (!array || array.ndim() > 2 || (array.ndim() == 2 && array.shape(1) != 2))
    return described(object);
  const char kind = array.dtype().kind();
  const bool is_fraction = kind == 'O' && py::hasattr(object, "denominator");
  if (array.ndim() == 0 && (kind == 'f' || is_fraction))
    return to_value(result_of(call_or_wait_for_exit(PyNumber_Float, array.ptr())));
  if (std::strchr("buif", kind) == nullptr) return described(object);
  if (array.ndim() == 1 && size_t(array.size()) > Integers::capacity)
    return Value::reals(vector_of<double>(array));
  return to_value(call_python(array.attr("tolist")), depth);
}

py::object to_python(const Value& value, bool has_floats, bool has_tuples) {
  switch (value.kind) {
    case Value::Kind::automatic:
      return py::reinterpret_borrow<py::object>(auto_instance);
    case Value::Kind::flag:
      return py::bool_(value.number != 0);
    case Value::Kind::integer:
      return has_floats ? py::float_(value.number) : result_of(PyLong_FromDouble(value.number));
    case Value::Kind::real:
      return py::float_(value.number);
    case Value::Kind::word:
      return py::str(value.text);
    case Value::Kind::object: {
      py::dict all;
      for (const Value& item : value.items)
        all[py::str(item.key)] = to_python(item, has_floats, has_tuples);
      return std::move(all);
    }
    default:
      break;
  }
  if (!value.is_list()) return py::none();
  py::list all;
  for (const double number : value.numbers) all.append(number);
  for (const Value& item : value.items) all.append(to_python(item, has_floats, has_tuples));
  return has_tuples ? py::object(py::tuple(all)) : py::object(all);
}

bool stands_for_pixels(const Check& check, py::handle object) {
  if (!check.allows_array || object.is_none()) return false;
  if (check.form == Check::Form::array) return true;
  const bool is_scalar = PyUnicode_Check(object.ptr()) || PyLong_Check(object.ptr()) ||
                         py::getattr(object, "ndim", py::none()).equal(py::int_(0));
  return !is_scalar &&
         (py::hasattr(object, "__len__") || py::hasattr(object, "__array_interface__"));
}

bool names_a_type(const Check& check) { return check.choices == api::type_name_check().choices; }

Value type_argument(const std::string& name, py::handle object) {
  try {
    const py::dtype dtype = py::dtype::from_args(py::reinterpret_borrow<py::object>(object));
    return api::type_name(pixel_type(dtype, name.c_str()));
  } catch (const py::error_already_set& error) {
    if (!error.matches(PyExc_Exception)) throw;
    refuse<WrongType>("%s must be an integer or floating-point type, not %s", name.c_str(),
                      described(object).text.c_str());
  }
}

}  // namespace

Value to_value(py::handle object, int depth) {
  PyObject* const raw = object.ptr();
  if (object.is_none()) return {};
  if (PyFloat_Check(raw)) return Value::real(PyFloat_AS_DOUBLE(raw));
  if (PyBool_Check(raw)) return Value::flag(raw == Py_True);
  if (PyLong_Check(raw)) return integer_value(object);
  if (PyUnicode_Check(raw)) return Value::word(text_of(object));
  if (object.is(auto_instance)) return {Value::Kind::automatic};
  if (depth >= Value::max_depth) return {Value::Kind::other, 0, "so deep a list"};
  if (PyTuple_Check(raw) || PyList_Check(raw)) {
    Value list{Value::Kind::reals};
    list.has_brackets = PyList_Check(raw);
    for (const py::handle item : py::tuple(py::reinterpret_borrow<py::object>(object)))
      list.append(to_value(item, depth + 1));
    return list;
  }
  if (!PyDict_Check(raw)) return foreign_value(object, depth);
  Value all{Value::Kind::object};
  for (const auto& [key, item] : py::reinterpret_borrow<py::dict>(object))
    all.add(text_of(py::str(key)), to_value(item, depth + 1));
  return all;
}

Value to_argument(std::string_view name, const Check& check, py::handle object) {
  if (stands_for_pixels(check, object)) return {Value::Kind::array};
  return names_a_type(check) && !object.is_none() ? type_argument(std::string(name), object)
                                                  : to_value(object);
}

py::object to_document(const Value& value) { return to_python(value, false, false); }

py::object to_standard_form(const Check& check, const Value& value) {
  using Form = Check::Form;
  if (names_a_type(check)) return py::cast(api::type_named(value));
  const bool has_integers = check.form == Form::integer || check.form == Form::per_axis ||
                            check.form == Form::integers || check.form == Form::sides;
  return to_python(value, !has_integers, true);
}

void register_values(py::module_& module) {
  py::class_<Auto>(module, "Auto")
      .def("__repr__", [](const Auto&) { return "<auto>"; })
      .def("__reduce__", [](const Auto&) { return "AUTO"; });
  auto_instance = py::cast(Auto{}).release();
  module.attr("AUTO") = auto_instance;

  py::enum_<Check::Form>(module, "Form")
      .value("number", Check::Form::number)
      .value("any_number", Check::Form::any_number)
      .value("integer", Check::Form::integer)
      .value("flag", Check::Form::flag)
      .value("choice", Check::Form::choice)
      .value("interval", Check::Form::interval)
      .value("intervals", Check::Form::intervals)
      .value("per_axis", Check::Form::per_axis)
      .value("integers", Check::Form::integers)
      .value("sides", Check::Form::sides)
      .value("points", Check::Form::points)
      .value("array", Check::Form::array);

  py::class_<Check>(module, "Check")
      .def(py::init([](Check::Form form, double least, double most) {
             return Check{form, least, most};
           }),
           py::arg("form"), py::arg("least") = -HUGE_VAL, py::arg("most") = HUGE_VAL)
      .def_static("positive", &Check::positive)
      .def_static("choice", &Check::choice)
      .def("odd", &Check::odd)
      .def_readonly("form", &Check::form)
      .def_readonly("choices", &Check::choices)
      .def_readonly("allows_none", &Check::allows_none)
      .def("__call__", [](const Check& check, const std::string& name, py::handle object) {
        const Value value = to_argument(name, check, object);
        check(name, value);
        return to_standard_form(check, value);
      });
}

}  // namespace tonewright::core::bindings
