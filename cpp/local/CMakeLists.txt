tonewright_sources(air.cpp backlight.cpp denoise.cpp document.cpp field.cpp paper.cpp photo.cpp
                   sheet.cpp)
tonewright_kernels(local_kernels.cpp)
