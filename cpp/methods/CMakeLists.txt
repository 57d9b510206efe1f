tonewright_sources(methods adjust.cpp asinh.cpp bit_planes.cpp black_white_stretch.cpp clahe.cpp
  common/between.cpp common/black_point.cpp common/curve_builder.cpp common/formula.cpp
  common/slope_limit.cpp common/sparse_tiles.cpp common/spatial.cpp common/tails.cpp equalize.cpp
  gamma.cpp gated_equalize.cpp inverse_log.cpp log.cpp match.cpp methods.cpp midtone.cpp negative.cpp
  piecewise.cpp sigmoid.cpp slice_levels.cpp soft_equalize/smooth.cpp soft_equalize/soft_equalize.cpp
  split_equalize.cpp stretch.cpp threshold.cpp warp/analysis.cpp warp/spline.cpp
  warp/tone_distribution.cpp warp/warp.cpp weighted_equalize.cpp zscale.cpp)
tonewright_sources(pictures automatic/automatic.cpp automatic/border.cpp automatic/choice.cpp
  automatic/ground.cpp
  automatic/picture.cpp automatic/summary.cpp automatic/tuning.cpp document/document.cpp
  document/paper.cpp
  local/field.cpp local/restoring.cpp local/sheet.cpp photo/backlight.cpp photo/denoise.cpp
  photo/haze.cpp photo/photo.cpp)
tonewright_sources(others hillock/basins.cpp hillock/envelopes.cpp hillock/hillock.cpp
  hillock/iteration.cpp hillock/program.cpp hillock/refining.cpp hillock/saddles.cpp
  hillock/sweeps.cpp hillock/tones.cpp hillock/tree.cpp)
tonewright_sources(solvers octm/curves.cpp octm/elimination.cpp octm/integer_steps.cpp
  octm/interior_point.cpp octm/normal_equations.cpp octm/octm.cpp octm/polish.cpp octm/program.cpp
  octm/reach.cpp octm/slope_solver.cpp)
tonewright_sources(light tone_map/stops.cpp tone_map/tone_map.cpp)
tonewright_sources(mapping window/window.cpp)
tonewright_kernels(hillock/program_kernels.cpp
  hillock/terrain_kernels.cpp local/local_kernels.cpp octm/knapsack_kernels.cpp
  octm/panel_kernels.cpp window/slope_kernels.cpp window/window_kernels.cpp)
