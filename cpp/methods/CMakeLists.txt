tonewright_sources(methods asinh.cpp bit_planes.cpp common/between.cpp common/designer.cpp
  common/slope_limit.cpp common/sparse_tiles.cpp common/veil.cpp equalize.cpp gated_equalize.cpp
  midtone.cpp segments.cpp smooth_curves.cpp soft_equalize/smooth.cpp stretch.cpp warp/analysis.cpp
  warp/spline.cpp warp/tone_distribution.cpp warp/warp.cpp zscale.cpp)
tonewright_sources(pictures automatic/automatic.cpp automatic/choice.cpp automatic/ground.cpp
  automatic/picture.cpp automatic/summary.cpp document/document.cpp document/paper.cpp
  local/field.cpp local/sheet.cpp photo/air.cpp photo/backlight.cpp photo/denoise.cpp
  photo/photo.cpp)
tonewright_sources(others hillock/basins.cpp hillock/hillock.cpp hillock/saddles.cpp
  hillock/tones.cpp hillock/tree.cpp)
tonewright_sources(solvers octm/curves.cpp octm/elimination.cpp octm/interior_point.cpp
  octm/normal_equations.cpp octm/octm.cpp octm/polish.cpp octm/program.cpp octm/reach.cpp
  octm/slope_solver.cpp octm/whole_steps.cpp)
tonewright_sources(mapping window/window.cpp)
tonewright_kernels(hillock/terrain_kernels.cpp local/local_kernels.cpp octm/knapsack_kernels.cpp
  octm/panel_kernels.cpp window/slope_kernels.cpp window/window_kernels.cpp)
