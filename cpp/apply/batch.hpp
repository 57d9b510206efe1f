// Doing one thing to an image, or to each of many.
#pragma once

#include <functional>

#include "apply/output_image.hpp"

namespace tonewright::core {

// Writes an image's result. It does not refuse.
using Paint = std::function<void(const OutputImage&)>;

// What a method without curves carries from one frame of a video to the next.
struct Carried {
  // The method's own numbers for each plane, or nothing at the start of a scene.
  List<List<float>> planes;
  // As in VideoOptions.
  double settle = 1;
};

struct Operation {
  // All that comes before writing. The image is checked, and is not empty.
  std::function<Paint(const Image&)> plan;
  // Roughly, for each sample, in the pool's units.
  int cost = 4;
  // Whether only the calling thread may plan, or drop what is planned.
  bool needs_caller = false;
  // Whether all that it asks of pixels is their range, which for floats is mostly 0..1. It then
  // treats all channels alike, and also takes them linked.
  bool reads_only_range = false;
  // Windows read pixels that they have already passed.
  bool works_in_place = true;
  // In place of `plan`, for a method that carries on. Only what it paints uses what is carried.
  std::function<Paint(const Image&, Carried*)> plan_in_video{};
  // For a spatial method that has curves all the same: one for each group of planes.
  std::function<List<Curve>(const Image&)> fit{};
};

// The bytes from one image to the next along an axis, in each array. 0 shares the array.
struct BatchAxis {
  int64_t length, pixels, mask, hidden, weights, out;
};

// An output is shaped like its image. It may be the image's very pixels (but not for windows), and
// must not otherwise overlap any input.
struct Batch {
  // The first of them, and without axes the only one.
  Image image;
  View out;
  // Whether `out` has nothing to lose, and so may be written before a refusal.
  bool out_is_new = false;
  List<BatchAxis> axes{};
  // That of each image, unless the first image's serves for all.
  List<double> largest_weights{};

  struct Item {
    Image image;
    View out;
  };
  int64_t size() const;
  // The last axis runs fastest.
  Item item(int64_t index) const;
};

// Each image gets the result that it would get alone.
void run(const Operation& operation, const Batch& batch);

}  // namespace tonewright::core
