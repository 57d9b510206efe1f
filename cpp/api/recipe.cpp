#include "api/recipe.hpp"

#include "methods/methods.hpp"

namespace tonewright::api {
namespace {

namespace methods = core::methods;

struct Recipes {
  Recipe operator()(const Stretch& given) const {
    const auto [low, high] = given.percentiles;
    if (given.sigmas) {
      const auto [usual_low, usual_high] = Stretch{}.percentiles;
      core::require(low == usual_low && high == usual_high,
                    "pass either percentiles or sigmas, not both");
      return {"stretch", methods::stretch_about_the_mean(*given.sigmas, given.max_slope)};
    }
    return {"stretch", methods::stretch({low, high}, given.max_slope)};
  }
  Recipe operator()(const Equalize&) const {
    return {"equalize", methods::equalize(), core::RankRule{}};
  }
  Recipe operator()(const Clahe& given) const {
    return {"clahe", methods::clahe(given.clip_limit), core::ClipRule{given.clip_limit}, {8, 8}};
  }
  Recipe operator()(const Octm& given) const {
    const core::OctmLimits limits{given.min_slope, given.max_slope, given.rare,
                                  given.max_mean_shift};
    return {"octm", methods::octm(limits), limits};
  }
  Recipe operator()(const Warp& given) const {
    const auto weighing = given.weigh_edges ? core::Gathering::edges : core::Gathering::nothing;
    return {"warp", methods::warp({given.resolution, given.outliers, given.max_slope}, weighing)};
  }
  Recipe operator()(const GatedEqualize& given) const {
    return {"gated_equalize",
            methods::gated_equalize({given.strength, given.threshold, given.stretch, given.black,
                                     given.white, given.min_uniform})};
  }
};

}  // namespace

Recipe recipe_for(const Method& method) { return std::visit(Recipes{}, method); }

}  // namespace tonewright::api
