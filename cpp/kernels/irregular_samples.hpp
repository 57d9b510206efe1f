// Loads and stores that gain nothing from vectors, and so are compiled once for all targets.
#pragma once

#include "kernels/real_kernels.hpp"

namespace tonewright {

// Any type, stride and byte order.
void load_irregular(const Samples& in, float* tones, int length);
void load_irregular(const Samples& in, double* tones, int length);

// As LaneKernels::store, but always in the machine's byte order.
void store_irregular(const float* values, const uint8_t* chosen, const Samples& out, int length,
                     const StoreRule& rule);
void store_irregular(const double* values, const uint8_t* chosen, const Samples& out, int length,
                     const StoreRule& rule);

// Skips the samples where `chosen`, if given, is 0.
void swap_byte_order(const Samples& samples, const uint8_t* chosen, int length);

}  // namespace tonewright
