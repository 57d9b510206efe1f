// Strokes are narrow, so a closing removes them. Of the wide dark areas that are left, a shadow
// comes in from the edge of the image or has a soft outline. A picture is enclosed and sharp.
#include "methods/document/paper.hpp"
#include "runtime/memory.hpp"

#include <queue>

namespace tonewright::core::local {
namespace {

constexpr int page_side = 400;
// Half the width of the widest stroke, as a fraction of the page's longer side.
constexpr double stroke_radius = 0.01;
// As fractions of the paper around: a hollow is darker than the first, and its outline is sharp if
// it falls by the second within three cells.
constexpr float hollow_below = 0.88F, sharp_fall = 0.2F;
// No shadow is darker than this, or has channels that differ by more than this share.
constexpr float darkest_shadow = 0.15F, most_tint = 0.45F;
// A smaller share of the page is bold type or a blot, and no picture.
constexpr double smallest_picture = 0.004;

template <class Visit>
void for_each_neighbour(const Field& field, int64_t index, Visit&& visit) {
  const int64_t x = index % field.columns;
  if (x > 0) visit(index - 1);
  if (x + 1 < field.columns) visit(index + 1);
  if (index >= field.columns) visit(index - field.columns);
  if (index + field.columns < int64_t(field.values.size())) visit(index + field.columns);
}

// Without the slope that most of it has. On a slope, a pale picture would be no hollow.
Field levelled(Field ground) {
  constexpr int64_t lag = 4;
  // Factors that undo the median fall, for each of `count` places that are `stride` cells apart.
  const auto factors = [&](int64_t stride, int64_t count) {
    Field rises{ground.rows, ground.columns}, has_rise = rises;
    for (int64_t i = 0; i + lag * stride < int64_t(ground.values.size()); i += 3) {
      has_rise.values[i] = float(i / stride % count + lag < count);
      rises.values[i] = (ground.values[i + lag * stride] + 0.01F) / (ground.values[i] + 0.01F);
    }
    const double rise = Percentiles(rises, has_rise)(0.5);
    const double overall =
        rise > 0 ? std::clamp(std::log(rise) * double(count) / lag, -2.0, 2.0) : 0;
    List<float> found(count);
    for (int64_t k = 0; k < count; ++k)
      found[k] = float(std::exp(-overall * double(k) / double(count)));
    return found;
  };
  const List<float> across = factors(1, ground.columns),
                    down = factors(ground.columns, ground.rows);
  for (int64_t y = 0; y < ground.rows; ++y) {
    for (int64_t x = 0; x < ground.columns; ++x) ground.row(y)[x] *= across[x] * down[y];
  }
  return ground;
}

// The level to which water would rise in each cell before it ran off the edge.
Field fill_holes(const Field& ground) {
  Field water = ground;
  List<bool> is_reached(ground.values.size());
  using Shore = std::pair<float, int64_t>;
  std::priority_queue<Shore, List<Shore>, std::greater<>> shores;
  const auto reach = [&](int64_t index, float level) {
    if (is_reached[index]) return;
    is_reached[index] = true;
    water.values[index] = std::max(water.values[index], level);
    shores.emplace(water.values[index], index);
  };
  for (int64_t y = 0; y < ground.rows; ++y) {
    const bool is_edge = y == 0 || y + 1 == ground.rows;
    for (int64_t x = 0; x < ground.columns;
         x += is_edge ? 1 : std::max<int64_t>(ground.columns - 1, 1))
      reach(y * ground.columns + x, 0);
  }
  while (!shores.empty()) {
    const Shore lowest = shores.top();
    shores.pop();
    for_each_neighbour(ground, lowest.second, [&](int64_t next) { reach(next, lowest.first); });
  }
  return water;
}

// Calls visit(cells) for each connected region of the cells that are not 0.
template <class Visit>
void for_each_region(Field marks, Visit&& visit) {
  List<int64_t> cells;
  const auto take = [&](int64_t index) {
    if (std::exchange(marks.values[index], 0.0F) != 0) cells.push_back(index);
  };
  for (int64_t first = 0; first < int64_t(marks.values.size()); ++first) {
    take(first);
    for (size_t k = 0; k < cells.size();) for_each_neighbour(marks, cells[k++], take);
    if (!cells.empty()) visit(cells);
    cells.clear();
  }
}

// 1 in the enclosed dark areas that have a sharp outline.
Field sharp_hollows(const Field& ground) {
  const Field water = fill_holes(ground);
  const Field hollows = each(
      [](float tone, float level) { return float(tone < hollow_below * level); }, ground, water);
  const Field inner = erode(hollows, 1);
  const Field falls = each(std::minus{}, dilate(ground, 1), erode(ground, 1));
  Field sharp{ground.rows, ground.columns, ground.cell};
  for_each_region(hollows, [&](const List<int64_t>& cells) {
    double excess = 0;
    for (const int64_t index : cells) {
      if (inner.values[index] == 0)
        excess += falls.values[index] - sharp_fall * water.values[index];
    }
    for (const int64_t index : cells) sharp.values[index] = float(excess > 0);
  });
  return sharp;
}

// 1 where no paper shows, in cells of twice the side.
Field covered(const Thumbnail& closed_page) {
  std::array<Field, 3> relative;
  for (int c = 0; c < 3; ++c) {
    const float paper =
        std::max(Percentiles(closed_page.colors[c], closed_page.weights)(0.85), 1e-3F);
    relative[c] = each([=](float tone) { return tone / paper; }, halved(closed_page.colors[c]));
  }
  const Field darkest = darkest_of(relative);
  return each(
      [](float is_hollow, float least, float red, float green, float blue) {
        const float most = std::max({red, green, blue});
        return float(is_hollow > 0 || most < darkest_shadow || least < (1 - most_tint) * most);
      },
      sharp_hollows(levelled(darkest)), darkest, relative[0], relative[1], relative[2]);
}

Field pictures_among(const Field& cover) {
  Field pictures{cover.rows, cover.columns, cover.cell};
  // The strokes of large type are too thin to count.
  const Field cores = erode(cover, 1);
  for_each_region(cover, [&](const List<int64_t>& cells) {
    double area = 0;
    for (const int64_t index : cells) area += cores.values[index];
    for (const int64_t index : cells)
      pictures.values[index] = float(area >= smallest_picture * double(cover.values.size()));
  });
  // Its highlights belong to a picture too.
  return closed(pictures, pictures.radius(3));
}

}  // namespace

Paper paper_of(const Sheet& sheet) {
  Thumbnail thumbnail = sheet.shrunk(std::max<int64_t>(sheet.cell_for(page_side), 2));
  const int64_t longer = std::min<int64_t>(
      std::max(thumbnail.weights.rows, thumbnail.weights.columns), 4 * int64_t{page_side});
  const int radius = std::max(int(std::lround(stroke_radius * double(longer))), 2);
  for (Field& color : thumbnail.colors) color = closed(color, radius);

  const Field cover = covered(thumbnail);
  const Field pictures = pictures_among(cover);
  // The cells along an outline are mixed.
  const Field avoided = dilate(each(std::plus{}, cover, pictures), 1);
  Field& shows = thumbnail.weights;
  for (int64_t y = 0; y < shows.rows; ++y) {
    for (int64_t x = 0; x < shows.columns; ++x)
      shows.row(y)[x] = float(avoided.row(y / 2)[x / 2] == 0);
  }
  for (Field& color : thumbnail.colors) {
    fill_in(color, shows);
    // Smoothing must not raise it, or the dark side of a shadow's edge would be taken for ink.
    color = each([](float smooth, float own) { return std::min(smooth, own); },
                 mean_around(color, 1), color);
  }
  return {std::move(thumbnail.colors), dilate(pictures, 1)};
}

}  // namespace tonewright::core::local
