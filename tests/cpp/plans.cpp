// Calls the C++ interface on the pixels in stack.bin, and writes each result to a file of its name.
// test_plans.py makes the input, and compares the results with Python's.
#include <cstdio>
#include <fstream>
#include <set>
#include <string>
#include <thread>
#include <tonewright/tonewright.hpp>

namespace {

namespace tw = tonewright;
using Samples = std::vector<std::uint16_t>;

constexpr int images = 4, rows = 60, columns = 67, channels = 3;
Samples stack;

tw::ConstView picture(int index = 0) {
  return {&stack[index * rows * columns * channels], rows, columns, channels};
}
tw::ConstArray batch() { return {stack.data(), {images, rows, columns, channels}}; }
// One channel of every image.
tw::ConstArray volume(int channel = 0) {
  constexpr int pixel = channels * sizeof(std::uint16_t);
  return {
      &stack[channel], {images, rows, columns}, {rows * columns * pixel, columns * pixel, pixel}};
}
tw::ConstArray weights() {
  const tw::ConstArray all = volume(1);
  return {all.data, all.type, {rows, columns}, {all.strides[1], all.strides[2]}};
}

template <class Number>
void write(const std::string& name, const std::vector<Number>& numbers) {
  std::ofstream(name + ".bin", std::ios::binary)
      .write(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number));
}

void expect(bool condition, const std::string& what) {
  if (!condition) throw std::logic_error("expected " + what);
}

std::vector<char> result_of(const tw::Plan& plan, const tw::ConstArray& image,
                            const tw::Plan::Optional& mask = {},
                            const tw::Plan::Optional& weighed = {}) {
  std::int64_t size = tw::size_of(plan.out_dtype());
  for (const std::int64_t length : image.shape) size *= length;
  std::vector<char> out(size);
  plan.run(image, {out.data(), plan.out_dtype(), image.shape}, mask, weighed);
  return out;
}

void write_result(const char* name, const tw::Method& method, const tw::Options& options,
                  const tw::ConstArray& image) {
  write(name, result_of({method, options, image}, image));
}

// Each field has a value of its own, so that two which were swapped would show.
void write_every_method() {
  const tw::Piecewise::Point points[] = {{0, 0}, {20000, 50000}, {65535, 65535}};
  const std::vector<std::pair<const char*, tw::Method>> methods{
      {"asinh", tw::Asinh{0.3, {2, 97}}},
      {"auto", tw::Automatic{0.7}},
      {"bit_planes", tw::BitPlanes{tw::Integers{14, 12}}},
      {"one_bit_plane", tw::BitPlanes{13}},
      {"black_white_stretch", tw::BlackWhiteStretch{12000, 25000, 0.3, 0.7}},
      {"clahe", tw::Clahe{3.5}},
      {"document", tw::Document{}},
      {"equalize", tw::Equalize{}},
      {"gamma", tw::Gamma{0.6, 1.2}},
      {"gated_equalize", tw::GatedEqualize{0.6, 0.01, 0.5, 10000, 28000, 0.1}},
      {"hillock", tw::Hillock{300, 20}},
      {"inverse_log", tw::InverseLog{9}},
      {"adjust", tw::Adjust{0.1, 1.5}},
      {"sigmoid", tw::Sigmoid{7, 0.4}},
      {"log", tw::Log{30}},
      {"match", tw::Match{picture(1)}},
      {"midtone", tw::Midtone{1.5, 0.4}},
      {"negative", tw::Negative{}},
      {"octm", tw::Octm{0.3, 3, 2e-3, 0.02}},
      {"photo", tw::Photo{0.6}},
      {"piecewise", tw::Piecewise{points}},
      {"slice_levels", tw::SliceLevels{12000, 20000, false, 40000}},
      {"soft_equalize", tw::SoftEqualize{2, 5, true, tw::SoftEqualize::Norm::l2, 10000, 28000, 3}},
      {"soft_equalize_l1", tw::SoftEqualize{0.5, 0, false, tw::SoftEqualize::Norm::l1}},
      {"split_equalize", tw::SplitEqualize{tw::SplitEqualize::At::median, 2.5}},
      {"split_at_valleys", tw::SplitEqualize{tw::SplitEqualize::At::valleys}},
      {"stretch", tw::Stretch{{5, 90}, 1.5}},
      {"stretch_by_sigmas", tw::Stretch{tw::Stretch{}.percentiles, {}, 1.5}},
      {"threshold", tw::Threshold{20000}},
      {"tone_map", tw::ToneMap{0.5, 0.8, 1.2}},
      {"warp", tw::Warp{0.05, 0.03, 2, true}},
      {"weighted_equalize", tw::WeightedEqualize{0.7, 0.4, 0.05, 2.5}},
      {"zscale", tw::Zscale{0.9}}};
  std::set<size_t> kinds;
  for (const auto& [name, method] : methods) {
    Samples out(rows * columns * channels);
    tw::enhance(picture(), tw::View(out.data(), rows, columns, channels), method);
    write(name, out);
    kinds.insert(method.index());
  }
  expect(kinds.size() == std::variant_size_v<tw::Method>, "every kind of Method");
}

void write_scopes() {
  tw::Options grey;
  grey.channel_axis = tw::no_channels;
  grey.tiles = {2, 3, 4};
  grey.out_dtype = tw::PixelType::uint8;
  write_result("volume", tw::Clahe{}, grey, volume());

  tw::Options planar;
  planar.channel_axis = 0;
  planar.color = tw::Color::channels;
  std::vector<tw::Range> ranges{{0, 40000}, {5000, 30000}, {9000, 20000}, {0, 65535}};
  planar.channel_ranges = ranges;
  planar.threads = 1;
  const tw::Plan ranged(tw::Gamma{0.5}, planar, volume());
  // The plan has copied them.
  ranges.assign(4, {0, 1});
  static_assert(!std::is_constructible_v<tw::ListView<tw::Range>, std::vector<tw::Range>>);
  write("channel_ranges", result_of(ranged, volume()));

  std::vector<std::uint8_t> stripes(columns);
  for (int x = 0; x < columns; ++x) stripes[x] = x % 3 != 0;
  const tw::ConstArray mask(stripes.data(), {rows, columns}, {0, 1});
  tw::Options each;
  each.batch_axis = {0};
  const tw::Plan plan(tw::Equalize{}, each, {tw::PixelType::uint16, batch().shape});
  write("masked_batch", result_of(plan, batch(), mask));
  write("last_curve", plan.fit(batch(), mask).at(images - 1).values());
  each.color = tw::Color::channels;
  write("fifth_histogram", tw::Plan(tw::Equalize{}, each, batch()).histogram(batch()).at(4).counts);

  const tw::Plan warping(tw::Warp{}, {}, picture());
  write("weighted_warp", result_of(warping, picture(), {}, weights()));
  write("weighted_curve", warping.fit(picture(), {}, weights()).at(0).values());
  write("weighted_hillock", result_of({tw::Hillock{}, {}, picture()}, picture(), {}, weights()));

  tw::ConstArray swapped = picture();
  swapped.is_swapped = true;
  write_result("swapped", tw::Equalize{}, {}, swapped);

  Samples own(stack.begin(), stack.begin() + rows * columns * channels);
  const tw::View both(own.data(), rows, columns, channels);
  const tw::Plan matching(tw::Match{both}, {}, picture(2));
  // The plan has measured its reference, so that may change.
  tw::enhance(both, both);
  write("in_place", own);
  write("matched_earlier", result_of(matching, picture(2)));
}

void write_curve_files() {
  try {
    const tw::Plan plan(tw::Curve::load("python.json"), {}, picture(1));
    write("loaded", result_of(plan, picture(1)));
    tw::Curve::fit(picture(), tw::Clahe{}, {}, tw::PixelType::uint8).save("cpp.json");
  } catch (const std::runtime_error& error) {
    std::puts(error.what());
  }
}

void share_a_plan() {
  const tw::Plan plan(tw::Clahe{}, {}, picture());
  std::vector<char> alone[images], together[images];
  std::vector<std::thread> threads;
  threads.reserve(images);
  for (int index = 0; index < images; ++index) {
    threads.emplace_back([&, index] {
      for (int turn = 0; turn < 20; ++turn) together[index] = result_of(plan, picture(index));
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (int index = 0; index < images; ++index) {
    alone[index] = result_of(plan, picture(index));
    expect(alone[index] == together[index], "the same pixels from a shared plan");
  }
  write("shared", together[images - 1]);
}

template <class Call>
void expect_refusal(const std::string& words, const Call& call) {
  std::string message = "no refusal";
  try {
    call();
  } catch (const std::invalid_argument& refusal) {
    message = refusal.what();
  }
  expect(message.find(words) != std::string::npos, "'" + words + "', not: " + message);
}

void check_refusals() {
  const tw::Plan plan(tw::Equalize{}, {}, picture());
  tw::Options masked, idle;
  masked.mask = picture();
  idle.threads = 0;
  expect_refusal("plan's shape", [&] { result_of(plan, batch()); });
  expect_refusal("takes no weights", [&] { result_of(plan, picture(), {}, weights()); });
  expect_refusal("holds no arrays", [&] { return tw::Plan(tw::Equalize{}, masked, picture()); });
  expect_refusal("threads", [&] { return tw::Plan(tw::Equalize{}, idle, picture()); });
  expect_refusal("reference", [] { return tw::Plan(tw::Match{}, {}, picture()); });
  expect_refusal("channel_axis", [] { return tw::Plan(tw::Equalize{}, {}, volume()); });
  expect_refusal("no curve to fit", [] { tw::Curve::fit(picture(), tw::Hillock{}); });
  expect_refusal("at must be", [] {
    tw::Curve::fit(picture(), tw::SplitEqualize{static_cast<tw::SplitEqualize::At>(7)});
  });
}

}  // namespace

int main() {
  try {
    stack.resize(images * rows * columns * channels);
    std::ifstream file("stack.bin", std::ios::binary);
    expect(file.read(reinterpret_cast<char*>(stack.data()), stack.size() * 2).good(), "stack.bin");
    write_every_method();
    write_scopes();
    write_curve_files();
    share_a_plan();
    check_refusals();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
