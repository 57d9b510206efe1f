// How a method is declared: its name, its parameters with their checks, and how it is carried out.
#pragma once

#include "apply/batch.hpp"
#include "core/field.hpp"
#include "methods/common/curve_builder.hpp"
#include "methods/window/window.hpp"

namespace tonewright::core {

// What a plan knows besides the method's parameters.
struct Context {
  // Absent for a histogram that the caller made from counts.
  std::optional<InputRange> input_range;
  Output output;
  // The histogram of the reference image, if the method takes one and it has been measured.
  const Histogram* reference = nullptr;
  bool has_weights = false;
  Grid grid{};
  // Whether the image is a YUV frame, whose black and white are not its type's.
  bool is_frame = false;
  bool has_window = false;

  // A tone in the image's units, as the method is shown it. See core/mirroring.hpp.
  double seen(double tone) const { return is_reversed() ? -tone : tone; }
  std::optional<double> seen(std::optional<double> tone) const {
    return tone ? std::optional(seen(*tone)) : std::nullopt;
  }
  bool is_reversed() const { return input_range && input_range->is_reversed; }
};

// A design that runs for every pixel, and the range that it maps to.
struct WindowDesign {
  WindowRule rule;
  Range output;
};

struct Declaration {
  enum class Kind {
    adaptive,  // a curve from a histogram
    fixed,     // a curve from just the range
    spatial,   // no curve: it looks at where pixels are
  };

  const char* name;
  Kind kind;
  Method defaults;
  std::vector<Field<Method>> parameters{};

  // A spatial method has the last of these, and any other the first. The second is for `window`.
  std::function<CurveBuilder(const Method&, const Context&)> builder{};
  std::function<WindowDesign(const Method&, const Context&)> window{};
  std::function<Operation(const Method&, const Context&)> operation{};

  // The default along each axis, or 0 for one curve.
  int tiles = 0;
  // Whether its default range is the type's and not the data's.
  bool spans_type = kind == Kind::fixed;
  // Whether it looks at the colour of each pixel, so that a YUV frame must come as RGB.
  bool reads_colors = false;
  // Whether it takes video although it is spatial. Its operation then has a `plan_in_video`.
  bool carries_on = false;
  // Whether it takes linear light, whose luma is by default that of BT.709.
  bool reads_light = false;
  // The parameters that may be an array: a weight for each pixel, or another image.
  const char *weights = nullptr, *reference = nullptr;
};

// Fills in the declaration of the method whose public struct is `Given`.
template <class Given>
class Declare {
 public:
  explicit Declare(const char* name, Declaration::Kind kind = Declaration::Kind::adaptive)
      : made_{name, kind, Given{}} {}
  operator Declaration() const { return made_; }

  // `get` and `set` are given the struct.
  template <class Get, class Set>
  Declare& parameter(const char* name, const Check& check, Get get, Set set) {
    made_.parameters.push_back(
        {name, check, [get](const Method& method) { return get(std::get<Given>(method)); },
         [set](Method& method, const Value& value, ListItems& items) {
           set(std::get<Given>(method), value, items);
         }});
    return *this;
  }
  template <class Member>
  Declare& parameter(const char* name, Member Given::* member, const Check& check) {
    return parameter(
        name, check, [=](const Given& given) { return Codec<Member>::write(given.*member, check); },
        [=](Given& given, const Value& value, ListItems&) {
          given.*member = Codec<Member>::read(value, check);
        });
  }

  // These three are about the parameter before them.
  Declare& required() { return made_.parameters.back().is_required = true, *this; }
  Declare& as_weights() { return made_.weights = made_.parameters.back().name, *this; }
  Declare& as_reference() { return made_.reference = made_.parameters.back().name, *this; }

  Declare& tiles(int count) { return made_.tiles = count, *this; }
  Declare& reading_colors() { return made_.reads_colors = true, *this; }
  Declare& reading_light() { return made_.reads_light = true, reading_colors(); }
  Declare& carrying_on() { return made_.carries_on = true, *this; }
  Declare& spanning_type() { return made_.spans_type = true, *this; }

  // Each takes a function of the checked struct, and of the Context if it needs that.
  template <class Make>
  Declare& builder(Make make) {
    return made_.builder = for_any_method(make), *this;
  }
  template <class Make>
  Declare& window(Make make) {
    return made_.window = for_any_method(make), *this;
  }
  template <class Make>
  Declare& operation(Make make) {
    return made_.operation = for_any_method(make), *this;
  }

 private:
  template <class Make>
  static auto for_any_method(Make make) {
    return [make](const Method& method, [[maybe_unused]] const Context& context) {
      if constexpr (std::is_invocable_v<Make, const Given&>) {
        return make(std::get<Given>(method));
      } else {
        return make(std::get<Given>(method), context);
      }
    };
  }

  Declaration made_;
};

// For `black` and `white`, in the image's own units.
inline Check optional_position() { return Check::number().or_none(); }

// The parameters, with their black and white as the method is shown them.
template <class Given>
Given with_ends_seen(Given given, const Context& context) {
  const std::optional<double> black = context.seen(given.black), white = context.seen(given.white);
  if (black && white && *black >= *white) {
    refuse("black must be %s white, not %g with white=%g",
           context.is_reversed() ? "above" : "below", context.seen(*black), context.seen(*white));
  }
  given.black = black;
  given.white = white;
  return given;
}

}  // namespace tonewright::core
