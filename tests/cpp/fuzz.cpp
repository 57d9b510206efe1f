// Calls the C interface with random and damaged arguments, and loads damaged curve files.
// Usage: fuzz SEED SECONDS [ROUNDS]. It writes fuzzed.json, and the seed of the latest round to
// fuzzed.seed, in the current folder.
//
// A call may be refused, but must then say why and leave its outputs alone. An array that could
// exist is given exactly the memory that it describes, so the sanitizers see any stray access.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "tonewright/tonewright.h"

namespace {

using Numbers = std::vector<int64_t>;
using Words = std::vector<std::string>;
template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

constexpr const char* curve_path = "fuzzed.json";
constexpr int sample_bytes[] = {1, 1, 2, 2, 4, 4, 8, 8, 2, 4, 8};

unsigned long long round_seed = 0;
std::unique_ptr<std::mt19937_64> generator;
long runs = 0, refusals = 0, loads = 0;

int below(size_t count) { return static_cast<int>((*generator)() % count); }
bool one_in(int count) { return below(count) == 0; }
template <class Item>
Item any_of(const std::vector<Item>& items) {
  return items[below(items.size())];
}
template <class Target>
Target* seldom_null(Target* pointer) {
  return one_in(80) ? nullptr : pointer;
}

void expect(bool condition, const char* what) {
  if (condition) return;
  std::fprintf(stderr, "seed %llu: expected %s; the last error was: %s\n", round_seed, what,
               tw_last_error());
  std::exit(1);
}

bool succeeds(tw_status status) {
  if (status == TW_OK) return true;
  ++refusals;
  expect(status > TW_OK && status < TW_INTERNAL_ERROR, "no internal error");
  expect(*tw_last_error() != 0, "a message");
  return false;
}

// The library lists what it takes when it refuses a name, so new names are fuzzed too.
Words names_listed_after(const char* lead) {
  const std::string message = tw_last_error();
  expect(message.find(lead) != std::string::npos, "a list of names");
  Words names;
  for (size_t at = message.find(lead) + std::strlen(lead); at < message.size();) {
    const size_t end = std::min(message.find(", ", at), message.size());
    names.push_back(message.substr(at, end - at));
    at = end + 2;
  }
  return names;
}

double any_number() {
  if (one_in(2)) return one_in(2) ? below(6) : below(1000) / 1000.0;
  if (one_in(2)) return below(300) - 20;
  return any_of<double>({-0.0, -1, 1e-9, 5e-324, 1e-300, 65535, 0x1p31, -0x1p31, 0x1p32, 0x1p63,
                         -0x1p63, 0x1p64, 1e30, 1e300, -1e300, 1.7e308, HUGE_VAL, -HUGE_VAL, NAN});
}

std::vector<double> any_numbers(size_t count) {
  std::vector<double> numbers(count);
  std::generate(numbers.begin(), numbers.end(), any_number);
  if (!one_in(4) && std::none_of(numbers.begin(), numbers.end(), [](double x) { return x != x; }))
    std::sort(numbers.begin(), numbers.end());
  return numbers;
}

size_t seldom_absurd(size_t count) { return one_in(60) ? SIZE_MAX - below(3) : count; }

// An array with its memory. Damage never describes memory that could exist and is not there, which
// no library could detect.
class Pixels {
 public:
  Pixels(tw_pixel_type type, Numbers shape, bool is_picture) : shape_(std::move(shape)) {
    const int64_t first = lay_out(sample_bytes[type - 1], is_picture);
    fill(type);
    array_ = TW_ARRAY(bytes.data() + first, type, 0, nullptr, nullptr);
    if (is_picture) {
      array_.rows = shape_[0];
      array_.columns = shape_[1];
      array_.channels = shape_.size() == 3 ? shape_[2] : 1;
      array_.row_stride = strides_[0];
    } else {
      array_.axes = static_cast<int32_t>(shape_.size());
      array_.shape = shape_.data();
      array_.strides = strides_.data();
    }
    if (one_in(25)) damage();
  }

  const tw_array* array() const { return &array_; }

  std::vector<unsigned char> bytes;

 private:
  // Gives the offset of the first pixel. Padding may leave samples unaligned.
  int64_t lay_out(int64_t spanned, bool is_picture) {
    int64_t first = 0;
    strides_.resize(shape_.size());
    for (size_t axis = shape_.size(); axis-- > 0;) {
      const bool is_free = !is_picture || axis == 0;
      const int64_t step = spanned + (is_free && one_in(4) ? below(9) : 0);
      const int64_t reach = step * std::max<int64_t>(shape_[axis] - 1, 0);
      const bool is_flipped = is_free && one_in(6);
      strides_[axis] = is_flipped ? -step : step;
      first += is_flipped ? reach : 0;
      spanned += reach;
    }
    bytes.resize(spanned);
    return first;
  }

  void fill(tw_pixel_type type) {
    // Small bytes make floats that are finite and not negative.
    const int limit = any_of<int>({1, 2, 64, 64, 256, type < TW_PIXEL_FLOAT16 ? 256 : 64});
    for (unsigned char& byte : bytes) byte = static_cast<unsigned char>(below(limit));
  }

  void damage() {
    const auto absurd = any_of<int64_t>({INT64_MIN, INT64_MAX, int64_t{1} << 62, -(1LL << 60)});
    const int axis = below(shape_.size());
    switch (below(10)) {
      case 0:
        array_.struct_size = any_of<size_t>({0, 1, 16, 33, 4096, SIZE_MAX});
        break;
      case 1:
        array_.type = any_of<int32_t>({0, -1, 12, 129, INT32_MAX, INT32_MIN});
        break;
      case 2:
        array_.axes = any_of<int32_t>({0, -1, 65, INT32_MAX, INT32_MIN});
        break;
      case 3:
        array_.data = nullptr;
        break;
      case 4:
        array_.shape = nullptr;
        break;
      case 5:
        array_.columns = absurd;
        break;
      case 6:
        (one_in(2) ? array_.channels : array_.row_stride) = absurd;
        break;
      case 7:
        shape_[axis] = one_in(2) ? -1 : absurd;
        break;
      case 8:
        strides_[axis] = absurd;
        break;
      default:
        strides_[axis] = 0;
    }
  }

  Numbers shape_, strides_;
  tw_array array_{};
};

tw_pixel_type any_type() { return one_in(3) ? TW_PIXEL_UINT8 : 1 + below(11); }

Numbers any_shape() {
  Numbers shape{below(24), below(40)};
  if (one_in(2)) shape.push_back(1 + below(5));
  if (one_in(8)) shape.insert(shape.begin(), below(4));
  if (one_in(30)) shape.resize(1);
  return shape;
}

std::unique_ptr<Pixels> any_pixels(tw_pixel_type type, const Numbers& shape) {
  const bool may_be_picture = shape.size() == 2 || (shape.size() == 3 && shape[2] > 1);
  return std::make_unique<Pixels>(type, shape, may_be_picture && one_in(3));
}

tw_status set_anything(tw_settings* settings, const char* name) {
  const size_t count = one_in(2) ? 2 : below(5);
  const std::vector<double> numbers = any_numbers(2 * count);
  const double* const list = seldom_null(numbers.data());
  switch (below(7)) {
    case 0:
      return tw_settings_set_numbers(settings, name, list, seldom_absurd(count));
    case 1:
      return tw_settings_set_pairs(settings, name, list, seldom_absurd(count));
    case 2:
      return tw_settings_set_flag(settings, name, below(3) - 1);
    case 3:
      if (one_in(4)) return tw_settings_set_none(settings, name);
      [[fallthrough]];
    case 4: {
      const std::string word = any_of<std::string>(
          {"channels", "linked", "luminance", "bgr", "bt709", "edges", "l1", "median", "valleys",
           "uint8", "int16", "uint64", "float16", "float64", "float128", "", "%s%n", "\xff\xfe"});
      return tw_settings_set_word(settings, name, seldom_null(word.c_str()));
    }
    default:
      return tw_settings_set_number(settings, name, any_number());
  }
}

void set_some(tw_settings* settings) {
  succeeds(tw_settings_set_none(settings, "?"));
  const Words names = names_listed_after("it takes ");
  for (size_t place = 0; place < names.size(); ++place) {
    // A method's own parameters come first, and it may need them.
    if (!one_in(place < 2 ? 1 + below(2) : 9)) continue;
    for (int attempt = 0; attempt < 30; ++attempt) {
      if (succeeds(set_anything(seldom_null(settings), seldom_null(names[place].c_str())))) break;
    }
  }
}

template <class Handle, class Number>
void read_out(tw_status (*read)(const Handle*, int, Number*, size_t, size_t*),
              const Handle* handle) {
  const int channel = one_in(4) ? below(7) - 2 : 0;
  size_t count = 0;
  if (!succeeds(read(seldom_null(handle), channel, nullptr, 0, seldom_null(&count)))) return;
  std::vector<Number> buffer(one_in(8) ? count / 2 : count);
  succeeds(read(handle, channel, seldom_null(buffer.data()), buffer.size(), &count));
}

// Gives the first of the handles that `make` fills in, or null.
template <class Handle, class Make>
Owned<Handle> first_of(size_t count, void (*destroy)(Handle*), const Make& make) {
  std::vector<Handle*> handles(count);
  const bool is_made = succeeds(make(seldom_null(handles.data())));
  for (Handle* const each : handles) expect((each != nullptr) == is_made, "all handles, or none");
  for (size_t index = 1; index < count; ++index) destroy(handles[index]);
  return {count > 0 ? handles[0] : nullptr, destroy};
}

// Runs a plan of these settings, and gives a curve if it can fit one.
Owned<tw_curve> use_settings(const tw_settings* settings, const Numbers& shape) {
  const tw_pixel_type type = any_type();
  const auto image = any_pixels(type, shape);
  tw_format format = TW_FORMAT_OF(*image->array());
  if (one_in(80)) format.struct_size = below(32);
  const auto plan = first_of(1, tw_plan_destroy, [&](tw_plan** made) {
    return tw_plan_create(seldom_null(settings), seldom_null(&format), made);
  });
  tw_pixel_type out_type = 0;
  if (!succeeds(tw_plan_out_type(plan.get(), &out_type))) return {nullptr, tw_curve_destroy};
  expect(out_type >= TW_PIXEL_UINT8 && out_type <= TW_PIXEL_FLOAT64, "a public type");

  Numbers space = one_in(20) ? any_shape() : shape;
  if (space.size() > 2 && !one_in(4)) space.pop_back();
  const auto out = any_pixels(one_in(30) ? any_type() : out_type, one_in(30) ? space : shape);
  const auto chosen = any_pixels(one_in(20) ? any_type() : TW_PIXEL_UINT8, space);
  const auto weighed = any_pixels(any_type(), space);
  const tw_array* const mask = one_in(4) ? chosen->array() : nullptr;
  const tw_array* const weights = one_in(8) ? weighed->array() : nullptr;

  const Pixels& target = one_in(6) ? *image : *out;
  const std::vector<unsigned char> before = target.bytes;
  if (succeeds(tw_plan_run(seldom_null(plan.get()), seldom_null(image->array()),
                           seldom_null(target.array()), mask, weights))) {
    ++runs;
  } else {
    expect(target.bytes == before, "a refused run to write nothing");
  }

  const size_t count = one_in(5) ? static_cast<size_t>(shape[0]) % 32 : 1;
  if (one_in(4)) {
    const auto histogram = first_of(count, tw_histogram_destroy, [&](tw_histogram** made) {
      return tw_plan_histogram(plan.get(), seldom_null(image->array()), mask, made, count);
    });
    read_out(tw_histogram_levels, histogram.get());
    read_out(tw_histogram_counts, histogram.get());
  }
  return first_of(count, tw_curve_destroy, [&](tw_curve** made) {
    return tw_plan_fit(plan.get(), seldom_null(image->array()), mask, weights, made, count);
  });
}

void use_curve(const tw_curve* curve, const Numbers& shape) {
  read_out(tw_curve_levels, curve);
  read_out(tw_curve_values, curve);
  const auto settings = first_of(1, tw_settings_destroy, [&](tw_settings** made) {
    return tw_settings_create_for_curve(curve, made);
  });
  if (!settings) return;
  if (one_in(2)) set_some(settings.get());
  use_settings(settings.get(), shape);
}

std::string damaged(std::string text) {
  // Most of a file is values, so most of the damage goes to the fields before them.
  const size_t head = std::min<size_t>(text.size(), one_in(4) ? SIZE_MAX : 400);
  const size_t at = below(head + 1);
  const size_t start = std::min(text.find_first_of(":[,", at), text.size() - 1) + 1;
  const size_t end = std::min(text.find_first_of(",]}", start), text.size());
  switch (below(12)) {
    case 0:
      return text.substr(0, at + 1);
    case 1:
      return text.insert(at, 1, static_cast<char>(below(256)));
    case 2:
      return text.erase(std::max<size_t>(at, 1), below(30));
    case 3:
      return text.insert(start, one_in(2) ? 20 : 20000, '[');
    case 4:
      return text.replace(start, end - start, std::string(30, '[') + std::string(30, ']'));
    case 5:
    case 6:
    case 7:
      return text.replace(
          start, end - start,
          any_of<std::string>({"null", "true", "[]", "{}", "[1,2]", "[2]", "\"\"", "\"float128\"",
                               "\"float16\"", "\"int64\"", "\"uint8\"", "\"channels\"", "1e999",
                               "18446744073709551615", "{\"a\":[1],\"b\":2}", "\"\\ud800\""}));
    default:
      char number[32];
      std::snprintf(number, sizeof number, "%.17g", any_number());
      return text.replace(start, end - start, number);
  }
}

void use_damaged_files(const tw_curve* curve, const Numbers& shape) {
  size_t values = 0;
  // Long files take the time, and have nothing new in them.
  if (!succeeds(tw_curve_values(curve, 0, nullptr, 0, &values)) || values > 5000) return;
  if (!succeeds(tw_curve_save(curve, seldom_null(curve_path)))) return;
  std::ifstream saved(curve_path, std::ios::binary);
  const std::string text{std::istreambuf_iterator<char>(saved), {}};
  saved.close();
  for (int attempt = 0; attempt < 8; ++attempt) {
    std::string changed = text;
    for (int times = attempt == 0 ? 0 : 1 + below(2); times > 0; --times)
      changed = damaged(changed);
    std::ofstream(curve_path, std::ios::binary) << changed;
    tw_curve* made = nullptr;
    const bool is_loaded = succeeds(tw_curve_load(curve_path, &made));
    const Owned<tw_curve> loaded(made, tw_curve_destroy);
    expect(is_loaded == (made != nullptr), "a curve exactly when it loads");
    expect(is_loaded || attempt > 0, "a saved curve to load");
    loads += is_loaded;
    if (is_loaded) use_curve(made, shape);
  }
}

Owned<tw_curve> use_any_method(const Words& methods, const Numbers& shape) {
  const std::string method = any_of(methods);
  const auto settings = first_of(1, tw_settings_destroy, [&](tw_settings** made) {
    return tw_settings_create(seldom_null(method.c_str()), made);
  });
  if (!settings) return {nullptr, tw_curve_destroy};
  set_some(settings.get());
  const auto reference = any_pixels(any_type(), one_in(2) ? shape : any_shape());
  succeeds(tw_settings_set_reference(settings.get(), seldom_null(reference->array())));
  return use_settings(settings.get(), shape);
}

Owned<tw_curve> curve_of_any_values() {
  const std::vector<double> values = any_numbers(below(7)), ends = any_numbers(4);
  return first_of(1, tw_curve_destroy, [&](tw_curve** made) {
    return tw_curve_create(seldom_null(values.data()), seldom_absurd(values.size()),
                           one_in(2) ? nullptr : &ends[0], one_in(2) ? nullptr : &ends[2], made);
  });
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 3) return std::fputs("usage: fuzz SEED SECONDS [ROUNDS]\n", stderr), 2;
  using Clock = std::chrono::steady_clock;
  const auto seed = std::strtoull(arguments[1], nullptr, 10);
  const auto deadline = Clock::now() + std::chrono::seconds(std::strtol(arguments[2], nullptr, 10));
  const auto rounds = count > 3 ? std::strtoull(arguments[3], nullptr, 10) : UINT64_MAX;

  tw_settings* none = nullptr;
  succeeds(tw_settings_create("?", &none));
  // The last is not a method, but the end of the message.
  const Words methods = names_listed_after("one of ");

  // Each round has a seed of its own, so that one can be repeated alone. The file outlives a crash.
  for (round_seed = seed; round_seed - seed < rounds && Clock::now() < deadline; ++round_seed) {
    std::ofstream("fuzzed.seed") << round_seed << '\n';
    generator = std::make_unique<std::mt19937_64>(round_seed);
    const Numbers shape = any_shape();
    const auto curve = one_in(10) ? curve_of_any_values() : use_any_method(methods, shape);
    use_curve(curve.get(), one_in(4) ? any_shape() : shape);
    if (one_in(3)) use_damaged_files(curve.get(), shape);
  }
  std::printf("%llu rounds, %ld runs, %ld loads, %ld refusals\n", round_seed - seed, runs, loads,
              refusals);
}
