"""Where histograms come from and how their curves meet. Each scope serves every method."""
