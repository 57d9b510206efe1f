// Drives the thread pool from several callers at once, for ThreadSanitizer to watch.
#include <atomic>
#include <chrono>
#include <cstdio>
#include <numeric>
#include <stdexcept>
#include <thread>
#include <vector>

#include "api/operations.hpp"
#include "methods/methods.hpp"

using namespace tonewright::core;

namespace {

bool sums_are_right(int workers, int64_t count) {
  // Plain integers: two tasks that ran at once with one worker number would be a data race.
  std::vector<int64_t> sums(workers);
  parallel_for(count, workers, [&](int64_t index, int worker) {
    std::atomic<int64_t> nested{0};
    parallel_for(2, 2, [&](int64_t, int) { nested += index; });
    sums[worker] += nested;
  });
  return std::accumulate(sums.begin(), sums.end(), int64_t{0}) == count * (count - 1);
}

bool errors_come_back(int workers) {
  try {
    parallel_for(50, workers, [](int64_t index, int) {
      if (index % 7 == 3) throw std::runtime_error("expected");
    });
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

bool an_image_is_counted_and_mapped() {
  constexpr int64_t side = 900;
  std::vector<char> pixels(side * side, 7);
  Image image;
  image.pixels = {pixels.data(), PixelType::uint8, false, {1, side, side}, {0, side, 1}};
  const Curve curves{Levels::bytes(), {2, {1, 2, 2}}, {0, 255}};
  std::fill(curves.row(0), curves.row(4), 9);
  run(applying({curves}), {image, image.pixels});
  return histograms(image, {}, {})[0].counts[9] == side * side;
}

// In place, so that one thread paints what another has planned, by a table that they share.
bool a_batch_is_mapped() {
  constexpr int64_t side = 50, count = 40;
  std::vector<char> pixels(count * side * side, 7);
  Image image;
  image.pixels = {pixels.data(), PixelType::uint8, false, {1, side, side}, {0, side, 1}};
  const CurveBuilder brighter = methods::gamma().builder(tonewright::Gamma{1, 3}, {});
  const BatchAxis axis{count, side * side, 0, 0, 0, side * side};
  run(enhancing({}, {&brighter}, {{0, 255}}), {image, image.pixels, false, {axis}});
  return std::count(pixels.begin(), pixels.end(), 21) == count * side * side;
}

// Every task waits until each of two calls has two threads in it. So it ends in time only if the
// second call takes a helper from the first, which began with both.
bool overlapping_calls_share_the_helpers() {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  std::atomic<int> inside[2] = {0, 0};
  std::atomic<bool> second_may_begin{false}, is_shared{false};
  const auto call = [&](int number) {
    parallel_for(100'000, 3, [&](int64_t, int) {
      if (is_shared || std::chrono::steady_clock::now() > deadline) return;
      if (++inside[number] == 3) second_may_begin = true;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      if (inside[0] == 2 && inside[1] == 2) is_shared = true;
      --inside[number];
    });
    second_may_begin = true;
  };
  std::thread first(call, 0);
  while (!second_may_begin) std::this_thread::yield();
  call(1);
  first.join();
  return is_shared;
}

bool a_limit_holds() {
  const ThreadLimit two(2), looser(3);
  std::atomic<bool> holds{workers_for(INT64_MAX) == 2};
  parallel_for(200, 4, [&](int64_t, int worker) {
    if (worker >= 2) holds = false;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  });
  return holds;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): it would fail the check, as it should.
  set_thread_count(4);
  // First, while the pool has just two helpers.
  std::atomic<int> failures{!overlapping_calls_share_the_helpers()};
  failures += !a_limit_holds();
  std::vector<std::thread> callers(3);
  for (std::thread& caller : callers) {
    caller = std::thread([&] {
      for (int round = 0; round < 1000; ++round) {
        failures += !sums_are_right(1 + round % 6, round % 40) + !errors_come_back(1 + round % 4);
        if (round % 100 == 0) failures += !an_image_is_counted_and_mapped() + !a_batch_is_mapped();
        // Long enough for the pool's threads to go to sleep.
        if (round % 10 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
    });
  }
  for (std::thread& caller : callers) caller.join();
  std::printf("pool: %d failures\n", failures.load());
  return failures != 0;
}
