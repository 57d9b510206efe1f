// Black and white change places.
#include "methods/common/formula.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration negative() {
  return Declare<Negative>("negative", Declaration::Kind::fixed).builder([](const Negative&) {
    return smooth_curve({[](double tone, const Formula&) { return 1 - tone; }, 0, 1, true});
  });
}

}  // namespace tonewright::core::methods
