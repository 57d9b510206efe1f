// The tones of a few pixels, such as those along the borders of blocks, as the kernels see them.
#pragma once

#include "image/source.hpp"

namespace tonewright {

// Writes a tone for every pixel, row by row: NaN for one that statistics leave out.
void read_tones(const Source& source, double* tones);

}  // namespace tonewright
