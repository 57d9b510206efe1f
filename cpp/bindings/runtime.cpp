#include <string>
#include <vector>

#include "bindings/module.hpp"
#include "runtime/cpu_quota.hpp"
#include "runtime/environment.hpp"
#include "runtime/platform.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core::bindings {
namespace {

std::vector<std::string> available_targets() {
  std::vector<std::string> names;
  for (const Target target : all_targets) {
    if (target_available(target)) names.emplace_back(target_name(target));
  }
  return names;
}

void set_target_by_name(const std::string& name) {
  for (const Target target : all_targets) {
    if (name == target_name(target)) return set_target(target);
  }
  throw std::invalid_argument("unknown vector target " + name);
}

}  // namespace

void register_runtime(py::module_& module) {
  module.attr("COMPILER") = compiler_name();
  module.attr("MAX_THREADS") = max_threads;
  module.def("available_targets", &available_targets);
  module.def("active_target", [] { return target_name(active_target()); });
  module.def("set_target", &set_target_by_name);
  module.def("set_thread_count", &set_thread_count);
  module.def("thread_count", &thread_count);
  module.def("configure_from_environment", &configure_from_environment);
  module.def("cpu_quota", &cpu_quota);
  module.def("set_thread_limit", &set_thread_limit);
  module.def("usable_threads", &usable_threads);
}

}  // namespace tonewright::core::bindings
