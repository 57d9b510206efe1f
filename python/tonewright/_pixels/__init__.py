"""The caller's arrays and shared options, turned into what the kernels take."""
