#include "runtime/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

#include "runtime/platform.hpp"

namespace tonewright::core {
namespace {

// Less work than this is done before a sleeping thread has woken.
constexpr int64_t min_cost_per_worker = 150'000;
// Long enough to bridge the design step between counting and applying.
constexpr std::chrono::microseconds spin_time{200};

std::atomic<int> requested_threads{0};
thread_local bool runs_serially = false;

template <class Condition>
void spin_briefly_until(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + spin_time;
  while (!condition() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

struct Job {
  const std::function<void(int64_t, int)>& task;
  int64_t count;
  int workers;
  std::atomic<int64_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr error{};

  void work(int worker) {
    try {
      for (int64_t index = next++; index < count; index = next++) task(index, worker);
    } catch (...) {
      next = count;
      if (!failed.exchange(true)) error = std::current_exception();
    }
  }
};

class Pool {
 public:
  // False if another call has the pool.
  bool try_run(Job& job) {
    if (busy_.exchange(true, std::memory_order_acquire)) return false;
    grow_to(job.workers - 1);
    {
      const std::lock_guard lock(mutex_);
      job_ = &job;
      ++generation_;
    }
    wake_.notify_all();
    job.work(0);
    {
      const std::lock_guard lock(mutex_);
      job_ = nullptr;
    }
    const auto idle = [&] { return working_ == 0; };
    spin_briefly_until(idle);
    {
      std::unique_lock lock(mutex_);
      finished_.wait(lock, idle);
    }
    busy_.store(false, std::memory_order_release);
    return true;
  }

 private:
  void grow_to(int helpers) {
    try {
      for (; helpers_ < helpers; ++helpers_) std::thread(&Pool::serve, this, helpers_ + 1).detach();
    } catch (const std::exception&) {
      return;  // The system has no more threads to give; those we have will do the work.
    }
  }

  void serve(int worker) {
    uint64_t seen = 0;
    const auto woken = [&] { return generation_ != seen; };
    for (bool needed = true;;) {
      if (needed) spin_briefly_until(woken);
      std::unique_lock lock(mutex_);
      wake_.wait(lock, woken);
      seen = generation_;
      Job* const job = job_;
      needed = job == nullptr || worker < job->workers;
      if (job == nullptr || !needed) continue;
      ++working_;
      lock.unlock();
      job->work(worker);
      lock.lock();
      if (--working_ == 0) finished_.notify_one();
    }
  }

  std::atomic<bool> busy_{false};
  int helpers_ = 0;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable finished_;
  Job* job_ = nullptr;
  std::atomic<uint64_t> generation_{0};
  std::atomic<int> working_{0};
};

// Never destroyed: its threads outlive static destructors, and a forked child, which has none of
// them and perhaps a held lock, must abandon it rather than clean it up.
std::atomic<Pool*> shared_pool{nullptr};
[[maybe_unused]] const bool fork_handler = call_after_fork([] { shared_pool = nullptr; });

Pool& pool() {
  Pool* current = shared_pool;
  if (current != nullptr) return *current;
  Pool* const fresh = new Pool;
  if (shared_pool.compare_exchange_strong(current, fresh)) return *fresh;
  delete fresh;
  return *current;
}

}  // namespace

void set_thread_count(int count) {
  if (count < 0 || count > max_threads)
    throw std::invalid_argument("the thread count must be from 0 to 1024");
  requested_threads = count;
}

int thread_count() {
  const int requested = requested_threads;
  return requested > 0 ? requested : std::clamp(available_cpus(), 1, max_threads);
}

bool set_serial(bool serial) { return std::exchange(runs_serially, serial); }

int workers_for(int64_t cost) {
  const int64_t worthwhile = cost / min_cost_per_worker;
  if (worthwhile < 2 || runs_serially) return 1;
  return static_cast<int>(std::min<int64_t>(worthwhile, thread_count()));
}

void parallel_for(int64_t count, int workers, const std::function<void(int64_t, int)>& task) {
  Job job{task, count, static_cast<int>(std::min<int64_t>(workers, count))};
  if (job.workers < 2 || runs_serially || !pool().try_run(job)) job.work(0);
  if (job.error) std::rethrow_exception(job.error);
}

}  // namespace tonewright::core
