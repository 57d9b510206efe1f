#include "bindings/designs.hpp"

#include "api/operations.hpp"

namespace tonewright::core::bindings {

Designer python_designer(const Callable& design, const std::vector<Statistic>& statistics,
                         const Output& output) {
  const auto designed = [design, output](const Histogram& tones, const Range&) {
    const Gil gil(Gil::held);
    const Dense<double> values = dense<double>(design(Histogram(tones), Output(output)));
    Curve curve{tones.levels, tones.grid, output.range};
    require(values.size() == curve.size(), "expected a value for each level of each tile");
    std::copy_n(values.data(), values.size(), curve.row(0));
    return curve;
  };
  Designer designer{{Basis::density, statistics}, designed};
  designer.needs_caller = true;
  return designer;
}

Operation python_operation(const Callable& design, const Context& context) {
  using Part = std::optional<std::pair<Chunk, std::vector<Mapping>>>;
  Operation operation;
  operation.needs_caller = true;
  operation.plan = [design, grid = context.grid, output = context.output](const Image& image) {
    const Gil gil(Gil::held);
    const Callable next_part(design(Image(image), api::shape_of(grid), Output(output)));
    const auto next = [next_part]() -> Part {
      const Gil held(Gil::held);
      const py::object found = next_part();
      if (found.is_none()) return std::nullopt;
      const auto [chunk, curves] = found.cast<std::pair<Chunk, std::vector<Curve>>>();
      return std::pair(chunk, std::vector<Mapping>(curves.begin(), curves.end()));
    };
    return [next](const Canvas& canvas) {
      Image piece = canvas.image();
      while (Part part = next()) {
        piece.chunk = part->first;
        applying(std::move(part->second)).plan(piece)(Canvas(piece, canvas.out()));
      }
    };
  };
  return operation;
}

}  // namespace tonewright::core::bindings
