// Giving up the GIL and taking it back, in a thread that may outlive Python.
//
// While Python exits, it ends any other thread that asks for the GIL, and on Linux that unwinds the
// thread's stack. Our destructors would then abort the process, or touch Python's objects without
// the GIL. So such a thread is kept waiting instead, as Python 3.14 does by itself.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>
#include <utility>

namespace tonewright::core::bindings {

// For a function of Python's or NumPy's C API that may take the GIL, or give it up for a while.
// Those throw nothing, so whatever unwinds them is the end of the thread.
template <class Function, class... Arguments>
auto call_or_wait_for_exit(Function function, Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

// What this thread needs to take the GIL back, or null while it has it.
inline thread_local PyThreadState* released_state = nullptr;

// Holds the GIL, or does without it, until the end of a scope. Not for the pool's threads.
class Gil {
 public:
  enum State { held, released };

  explicit Gil(State wanted) : before_(released_state != nullptr ? released : held) {
    become(wanted);
  }
  ~Gil() { become(before_); }
  Gil(const Gil&) = delete;
  Gil& operator=(const Gil&) = delete;

 private:
  static void become(State wanted) {
    if (wanted == released && released_state == nullptr) released_state = PyEval_SaveThread();
    if (wanted == held && released_state != nullptr)
      call_or_wait_for_exit(PyEval_RestoreThread, std::exchange(released_state, nullptr));
  }

  State before_;
};

template <class Work>
auto without_gil(Work&& work) {
  const Gil gil(Gil::released);
  return work();
}

inline pybind11::object result_of(PyObject* owned) {
  if (owned == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(owned);
}

// function(arguments...), for code in Python and for NumPy's copying, which both share the GIL.
template <class... Arguments>
pybind11::object call_python(const pybind11::object& function, Arguments&&... arguments) {
  const pybind11::tuple all = pybind11::make_tuple(std::forward<Arguments>(arguments)...);
  return result_of(call_or_wait_for_exit(PyObject_CallObject, function.ptr(), all.ptr()));
}

}  // namespace tonewright::core::bindings
