// The designs that Python makes: the programs for HiGHS, and the caller's own functions.
#pragma once

#include "bindings/casters.hpp"
#include "methods/common/declaration.hpp"

namespace tonewright::core::bindings {

// A function of Python's that the calling thread may copy and drop without the GIL.
class Callable {
 public:
  explicit Callable(py::object function)
      : function_(new py::object(std::move(function)), [](const py::object* held) {
          const Gil gil(Gil::held);
          delete held;
        }) {}

  // With the GIL.
  template <class... Arguments>
  py::object operator()(Arguments&&... arguments) const {
    return call_python(*function_, std::forward<Arguments>(arguments)...);
  }

 private:
  std::shared_ptr<const py::object> function_;
};

// `design` takes a Histogram and the Output, and returns a value for each count.
CurveBuilder python_builder(const Callable& design, const List<Statistic>& statistics,
                            const Output& output);

// `design` takes an Image, the grid and the Output. It returns a function that gives, each
// time, a Chunk and a curve for each group of planes to paint it with; and in the end None.
Operation python_operation(const Callable& design, const Callable& fit, const Context& context);

}  // namespace tonewright::core::bindings
