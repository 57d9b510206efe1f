// The processor time that Linux's control groups, of version 1 or 2, allow a process.
#pragma once

#include <string>

namespace tonewright::core {

// In processors, rounded up; or 0 if there is no limit. `process` is its folder in /proc.
int cpu_quota(const std::string& process);

}  // namespace tonewright::core
