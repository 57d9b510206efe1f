// Of all lifts that keep the allowances, there is a greatest below any given ones, and a least
// above. Each is a table of shortest paths, so it does not depend on how it is found.
#include <array>
#include <cstring>

#include "methods/hillock/program.hpp"
#include "runtime/memory.hpp"

namespace tonewright::core::hillock {
namespace {

constexpr int64_t band_pixels = 1 << 18;
constexpr int scans = 4;

// Gives pixels in the order of their lifts. None may be added below the last that it gave.
class RadixHeap {
 public:
  struct Entry {
    int32_t lift, pixel;
  };

  void push(Entry entry) { buckets_[bucket_of(entry.lift)].push_back(entry); }

  bool pop(Entry& entry) {
    if (buckets_[0].empty() && !refill()) return false;
    entry = buckets_[0].back();
    buckets_[0].pop_back();
    return true;
  }

 private:
  // By the highest bit in which it differs from the last.
  int bucket_of(int32_t lift) const {
    const double differing = uint32_t(lift ^ last_) + 0.5;
    uint64_t bits = 0;
    std::memcpy(&bits, &differing, sizeof bits);
    return int(bits >> 52) - 1022;
  }

  bool refill() {
    const auto is_used = [](const List<Entry>& bucket) { return !bucket.empty(); };
    const auto next = std::find_if(buckets_.begin(), buckets_.end(), is_used);
    if (next == buckets_.end()) return false;
    last_ = INT32_MAX;
    for (const Entry& each : *next) last_ = std::min(last_, each.lift);
    for (const Entry& each : *next) push(each);
    next->clear();
    return true;
  }

  std::array<List<Entry>, 33> buckets_;
  int32_t last_ = INT32_MIN;
};

// Lowers lifts. If `sign` is -1 they are upside down, so that they are really raised.
struct Envelope {
  const Program& program;
  int32_t* lifts;
  int32_t sign;
  const ProgramKernels& kernels = program_kernels();

  // A pass each way along each axis. It does most of the work at a fraction of the cost.
  void scan(int64_t begin, int64_t end) const {
    scan_rows(begin, end - 1, 1);
    for (int axis = 1; axis < program.axes; ++axis) scan_forward(axis, begin, end);
    scan_rows(end - 1, begin, -1);
    for (int axis = 1; axis < program.axes; ++axis) scan_backward(axis, begin, end);
  }

  void scan_rows(int64_t from, int64_t to, int step) const {
    const int32_t turn = sign * step;
    int32_t rooms[Program::run_length];
    for (int32_t lift = lifts[from]; from != to;) {
      const auto length = int(std::min<int64_t>(Program::run_length, (to - from) * step));
      const int32_t* const allowances = program.allowances[0].at(step > 0 ? from : from - length);
      kernels.headrooms(allowances, turn, rooms, length);
      const int32_t* room = step > 0 ? rooms : rooms + length - 1;
      for (int k = 0; k < length; ++k) {
        from += step;
        lifts[from] = lift = std::min(lifts[from], lift + room[int64_t{k} * step]);
      }
    }
  }

  void scan_forward(int axis, int64_t begin, int64_t end) const {
    const int64_t offset = program.offsets[axis];
    for (int64_t to = begin + offset; to < end; to += offset) {
      kernels.lower(lifts + to - offset, program.allowances[axis].at(to - offset), sign, lifts + to,
                    int(std::min(offset, end - to)));
    }
  }

  void scan_backward(int axis, int64_t begin, int64_t end) const {
    const int64_t offset = program.offsets[axis];
    for (int64_t last = end - offset; last > begin; last -= offset) {
      const int64_t to = std::max(last - offset, begin);
      kernels.lower(lifts + to + offset, program.allowances[axis].at(to), -sign, lifts + to,
                    int(last - to));
    }
  }

  // Dijkstra's algorithm, for the pairs that lie within these pixels.
  void settle(int64_t begin, int64_t end, RadixHeap& heap) const {
    for (RadixHeap::Entry low{}; heap.pop(low);) {
      if (low.lift != lifts[low.pixel]) continue;
      const auto lower = [&](int64_t pixel, int32_t room) {
        if (low.lift + room >= lifts[pixel]) return;
        lifts[pixel] = low.lift + room;
        heap.push({low.lift + room, int32_t(pixel)});
      };
      for (int axis = 0; axis < program.axes; ++axis) {
        const int64_t after = low.pixel + program.offsets[axis];
        const int64_t before = low.pixel - program.offsets[axis];
        if (after < end) lower(after, headroom(program.allowances[axis][low.pixel], sign));
        if (before >= begin) lower(before, headroom(program.allowances[axis][before], -sign));
      }
    }
  }

  // Adds the pixels from `first` to `last` that would lower a neighbour from `begin` to `end`.
  void seed(int64_t first, int64_t last, int64_t begin, int64_t end, RadixHeap& heap) const {
    for (; first < last; first += Program::run_length)
      seed_run(first, std::min(first + Program::run_length, last), begin, end, heap);
  }

  void seed_run(int64_t first, int64_t last, int64_t begin, int64_t end, RadixHeap& heap) const {
    uint8_t marks[Program::run_length] = {};
    for (int axis = 0; axis < program.axes; ++axis) {
      const Strip<int32_t>& allowances = program.allowances[axis];
      const int64_t offset = program.offsets[axis];
      if (const int64_t to = std::min(last, end - offset); to > first) {
        kernels.mark_low(lifts + first, allowances.at(first), sign, lifts + first + offset, marks,
                         int(to - first));
      }
      if (const int64_t from = std::max(first, begin + offset); from < last) {
        kernels.mark_low(lifts + from, allowances.at(from - offset), -sign, lifts + from - offset,
                         marks + (from - first), int(last - from));
      }
    }
    for (const uint8_t* mark = marks;; ++mark) {
      mark = static_cast<const uint8_t*>(std::memchr(mark, 1, std::end(marks) - mark));
      if (!mark) return;
      const int64_t pixel = first + (mark - marks);
      heap.push({lifts[pixel], int32_t(pixel)});
    }
  }
};

// Bands come first, each on its own and in the cache. Then what crosses their borders.
void find(std::initializer_list<Envelope> envelopes, int scan_count) {
  const Program& program = envelopes.begin()->program;
  const auto count = static_cast<int64_t>(envelopes.size());
  const int64_t bands = program.size / std::max(band_pixels, 8 * program.reach()) + 1;
  const auto border = [&](int64_t band) { return program.size * band / bands; };
  parallel_for(bands * count, program.workers, [&](int64_t index, int /*worker*/) {
    const Envelope& envelope = envelopes.begin()[index % count];
    const int64_t begin = border(index / count), end = border(index / count + 1);
    for (int k = 0; k < scan_count; ++k) envelope.scan(begin, end);
    RadixHeap heap;
    envelope.seed(begin, end, begin, end, heap);
    envelope.settle(begin, end, heap);
  });
  parallel_for(count, program.workers, [&](int64_t index, int /*worker*/) {
    const Envelope& envelope = envelopes.begin()[index];
    RadixHeap heap;
    for (int64_t band = 1; band < bands; ++band) {
      envelope.seed(border(band) - program.reach(), border(band) + program.reach(), 0, program.size,
                    heap);
    }
    envelope.settle(0, program.size, heap);
  });
}

}  // namespace

// The mean of the two envelopes keeps the allowances. It is then raised to the floors and lowered
// to the ceilings. That cannot undo the raising, since lifts of zero keep every bound.
void make_feasible(Program& program) {
  const Strip<int32_t> other(program.size, 0, 11);
  int32_t *const lifts = program.lifts.at(0), *const turned = other.at(0);
  const int32_t *const floors = program.floors.at(0), *const ceilings = program.ceilings.at(0);
  const auto for_each = [&](auto change) {
    program.for_all([&](int64_t first, int length) {
      for (int64_t i = first; i < first + length; ++i) change(i);
    });
  };
  const Envelope below{program, lifts, 1}, above{program, turned, -1};
  for_each([=](int64_t i) { turned[i] = -lifts[i]; });
  find({below, above}, scans);
  for_each([=](int64_t i) { turned[i] = -std::max((lifts[i] - turned[i]) >> 1, floors[i]); });
  find({above}, 0);
  for_each([=](int64_t i) { lifts[i] = std::min(-turned[i], ceilings[i]); });
  find({below}, 0);
}

}  // namespace tonewright::core::hillock
