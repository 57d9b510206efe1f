#include "bindings/designs.hpp"

#include "api/operations.hpp"

namespace tonewright::core::bindings {
namespace {

Image without_cutouts(Image image) {
  image.skips_transparent = image.has_alpha() && opacity_of(image.pixels, image.core()).is_cutout();
  return image;
}

}  // namespace

CurveBuilder python_builder(const Callable& design, const List<Statistic>& statistics,
                            const Output& output) {
  const auto designed = [design, output](const Histogram& histogram, const Range& range) {
    Output own = output;
    own.range = range;
    const Gil gil(Gil::held);
    const Dense<double> values = dense<double>(design(Histogram(histogram), own));
    Curve curve{histogram.levels, histogram.grid, range};
    require(values.size() == curve.size(), "expected a value for each level of each tile");
    std::copy_n(values.data(), values.size(), curve.row(0));
    return curve;
  };
  CurveBuilder builder{{Basis::density, statistics}, designed};
  builder.needs_caller = true;
  return builder;
}

Operation python_operation(const Callable& design, const Callable& fit, const Context& context) {
  using Part = std::optional<std::pair<Chunk, List<Mapping>>>;
  Operation operation;
  operation.needs_caller = true;
  operation.fit = [fit, grid = context.grid, output = context.output](const Image& image) {
    Image visible = without_cutouts(image);
    const Gil gil(Gil::held);
    auto curves = fit(std::move(visible), api::shape_of(grid), Output(output)).cast<List<Curve>>();
    for (Curve& curve : curves) curve.grid.is_blended = false;
    return curves;
  };
  operation.plan = [design, grid = context.grid, output = context.output](const Image& image) {
    Image visible = without_cutouts(image);
    const Gil gil(Gil::held);
    const Callable next_part(design(std::move(visible), api::shape_of(grid), Output(output)));
    const auto next = [next_part]() -> Part {
      const Gil held(Gil::held);
      const py::object found = next_part();
      if (found.is_none()) return std::nullopt;
      const auto [chunk, curves] = found.cast<std::pair<Chunk, List<Curve>>>();
      return std::pair(chunk, List<Mapping>(curves.begin(), curves.end()));
    };
    return [next](const OutputImage& output_image) {
      Image piece = output_image.image();
      while (Part part = next()) {
        piece.chunk = part->first;
        applying(std::move(part->second)).plan(piece)(OutputImage(piece, output_image.out()));
      }
    };
  };
  return operation;
}

}  // namespace tonewright::core::bindings
