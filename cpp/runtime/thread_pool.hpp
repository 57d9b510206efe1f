// One small pool for the process, started on first use and started afresh in a forked child.
#pragma once

#include <cstdint>
#include <functional>

namespace tonewright::core {

inline constexpr int max_threads = 1024;

// The threads a call may use, the caller included. Zero restores the default, the available CPUs.
void set_thread_count(int count);
int thread_count();

// Keeps calls made from this thread off the pool, for callers that are themselves one of many
// workers. Returns the previous setting.
bool set_serial(bool serial);

// The same until the end of a scope, if it is `wanted`.
class SerialScope {
 public:
  explicit SerialScope(bool wanted) : before_(set_serial(true)) { set_serial(before_ || wanted); }
  ~SerialScope() { set_serial(before_); }
  SerialScope(const SerialScope&) = delete;
  SerialScope& operator=(const SerialScope&) = delete;

 private:
  bool before_;
};

// How many workers `cost` is worth, where one unit is about one 8-bit pixel counted (0.3 ns).
int workers_for(int64_t cost);

// Calls task(index, worker) for every index below `count`, on up to `workers` threads. No two
// tasks run at once with the same `worker`, which is below `workers`, so it can select scratch
// memory. A nested call, or one that finds the pool busy, runs on the calling thread. The first
// exception is rethrown once the running tasks have ended.
void parallel_for(int64_t count, int workers, const std::function<void(int64_t, int)>& task);

}  // namespace tonewright::core
