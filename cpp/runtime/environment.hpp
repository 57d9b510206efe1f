// The environment variables TONEWRIGHT_THREADS and TONEWRIGHT_SIMD.
#pragma once

namespace tonewright::core {

// Acts on those that are set. Throws std::invalid_argument for a value that cannot be used.
void configure_from_environment();

}  // namespace tonewright::core
