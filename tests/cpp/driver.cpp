// Calls the C++ library for tests/cpp/test_library.py, through its public header alone.
//
// A request is a line: the call, a block of memory in hexadecimal, and words such as grid=2,3.
// Views lie in that block. The answer is two lines: the block as it is afterwards; and "ok" with
// any numbers, or "refused" with the message.
#include <charconv>
#include <iostream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <tonewright/tonewright.hpp>

namespace tw = tonewright;

namespace {

using Numbers = std::vector<double>;

class Request {
 public:
  explicit Request(const std::string& line) {
    std::istringstream words(line);
    std::string hex;
    words >> call >> hex;
    memory_.resize(hex.size() / 2);
    for (size_t at = 0; at < memory_.size(); ++at)
      std::from_chars(&hex[2 * at], &hex[2 * at + 2], memory_[at], 16);
    for (std::string name, list; std::getline(words >> std::ws, name, '=') >> list;) {
      std::istringstream items(list);
      for (std::string item; std::getline(items, item, ',');)
        numbers_[name].push_back(std::stod(item));
    }
  }

  template <class Number>
  void read(const char* name, Number& field) {
    field = static_cast<Number>(numbers_.at(name)[0]);
  }
  void read(const char* name, Numbers& field) { field = numbers_.at(name); }
  void read(const char* name, tw::Range& field) {
    field = {numbers_.at(name)[0], numbers_.at(name)[1]};
  }
  void read(const char* name, tw::Size& field) {
    field = {static_cast<int>(numbers_.at(name)[0]), static_cast<int>(numbers_.at(name)[1])};
  }
  template <class Value>
  void read(const char* name, std::optional<Value>& field) {
    read(name, field.emplace());
  }

  // Takes names and fields in turn. A field whose name is absent keeps its default.
  template <class Field, class... More>
  void fill(const char* name, Field& field, More&... more) {
    if (has(name)) read(name, field);
    if constexpr (sizeof...(more) > 0) fill(more...);
  }

  template <class Value>
  Value get(const char* name) {
    Value value{};
    fill(name, value);
    return value;
  }

  bool has(const char* name) const { return numbers_.count(name) != 0; }

  // Its offset (negative for a null pointer), type, shape, and perhaps strides.
  tw::View view(const char* name) {
    const std::vector<int64_t> at(numbers_.at(name).begin(), numbers_.at(name).end());
    tw::View view(at[0] < 0 ? nullptr : memory_.data() + at[0], static_cast<tw::PixelType>(at[1]),
                  at[2], at[3], at[4]);
    if (at.size() > 5) {
      view.row_stride = at[5];
      view.column_stride = at[6];
      view.channel_stride = at[7];
    }
    return view;
  }

  std::string memory_in_hex() const {
    constexpr const char* digits = "0123456789abcdef";
    std::string hex;
    for (const uint8_t byte : memory_) hex += {digits[byte / 16], digits[byte % 16]};
    return hex;
  }

  std::string call;

 private:
  std::vector<uint8_t> memory_;
  std::map<std::string, Numbers> numbers_;
};

tw::Options options_of(Request& request) {
  tw::Options o;
  request.fill("grid", o.grid, "window", o.window, "nodata", o.nodata, "in_range", o.in_range,
               "bits", o.bits, "out_range", o.out_range, "color", o.color, "channel_order",
               o.channel_order, "has_alpha", o.has_alpha, "sample", o.sample, "blend_tiles",
               o.blend_tiles, "amount", o.amount, "luma", o.luma);
  if (request.has("mask")) o.mask = request.view("mask");
  return o;
}

void fill(Request& request, tw::Stretch& m) {
  request.fill("percentiles", m.percentiles, "max_slope", m.max_slope, "sigmas", m.sigmas);
}
void fill(Request&, tw::Equalize&) {}
void fill(Request& request, tw::Clahe& m) { request.fill("clip_limit", m.clip_limit); }
void fill(Request& request, tw::Octm& m) {
  request.fill("min_slope", m.min_slope, "max_slope", m.max_slope, "rare", m.rare, "max_mean_shift",
               m.max_mean_shift);
}
void fill(Request& request, tw::Warp& m) {
  request.fill("resolution", m.resolution, "outliers", m.outliers, "max_slope", m.max_slope,
               "weigh_edges", m.weigh_edges);
}
void fill(Request& request, tw::GatedEqualize& m) {
  request.fill("strength", m.strength, "threshold", m.threshold, "stretch", m.stretch, "black",
               m.black, "white", m.white, "min_uniform", m.min_uniform);
}
void fill(Request& request, tw::Hillock& m) {
  request.fill("delta", m.delta);
  request.fill("refine", m.refine);
}

class Driver {
 public:
  Numbers answer(Request& request) {
    const std::string& call = request.call;
    const tw::Options options = options_of(request);
    const auto channel = request.get<int>("channel");
    if (call == "levels") return curve_.levels(channel);
    if (call == "values") return curve_.values(channel);
    if (call == "histogram") {
      tw::Histogram found = tw::histogram(request.view("image"), options, channel);
      found.levels.insert(found.levels.end(), found.counts.begin(), found.counts.end());
      return found.levels;
    }
    if (call == "threads") {
      if (request.has("count")) tw::set_threads(request.get<int>("count"));
      return {static_cast<double>(tw::get_threads())};
    }
    if (call == "curve")
      curve_ = tw::Curve(request.get<Numbers>("values"), options.in_range, options.out_range);
    if (call == "apply") curve_.apply(request.view("image"), request.view("out"), options);
    if (call == "stretch") run(tw::stretch, request, options);
    if (call == "equalize") run(tw::equalize, request, options);
    if (call == "clahe") run(tw::clahe, request, options);
    if (call == "octm") run(tw::octm, request, options);
    if (call == "warp") run(tw::warp, request, options);
    if (call == "gated_equalize") run(tw::gated_equalize, request, options);
    if (call == "hillock") run(tw::hillock, request, options);
    return {};
  }

 private:
  // Without a view to write to, the curve is fitted and kept.
  template <class Method>
  void run(void (*function)(tw::ConstView, tw::View, const Method&, const tw::Options&),
           Request& request, const tw::Options& options) {
    Method method;
    fill(request, method);
    if constexpr (std::is_constructible_v<tw::Method, Method>) {
      if (!request.has("out")) {
        const auto out_type = request.get<std::optional<tw::PixelType>>("out_type");
        curve_ = tw::Curve::fit(request.view("image"), method, options, out_type);
        return;
      }
    }
    function(request.view("image"), request.view("out"), method, options);
  }

  tw::Curve curve_{{0, 1}};
};

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): any other exception fails the test.
  std::ios::sync_with_stdio(false);
  Driver driver;
  for (std::string line; std::getline(std::cin, line);) {
    Request request(line);
    std::ostringstream outcome;
    outcome.precision(17);
    try {
      const Numbers numbers = driver.answer(request);
      outcome << "ok";
      for (const double number : numbers) outcome << ' ' << number;
    } catch (const std::invalid_argument& error) {
      outcome << "refused " << error.what();
    }
    std::cout << request.memory_in_hex() << '\n' << outcome.str() << '\n' << std::flush;
  }
}
