"""Draw docs/images/octm.jpg: what each main constraint of `octm` does to a sample photograph."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from skimage import data

import tonewright as tw

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "octm.jpg"
PANELS = [
    {},
    {"max_slope": 8, "min_slope": 0},
    {"max_slope": 8, "max_distortion": 1},
    {"min_variance": 1e-3},
    {"context_sigma": 0.05},
    {"max_deviation": 0.01},
    {"gamma": 0.5},
    {"emphasis": (0, 80), "max_mean_shift": None},
    {"emphasis": (0, 80), "max_mean_shift": 0.02},
    {"black": 40, "white": 200},
]


def draw(axes, title, result, curve=None):
    axes.imshow(result, cmap="gray", vmin=0, vmax=255)
    axes.set_title(title, fontsize=8)
    axes.set_axis_off()
    if curve is not None:
        inset = axes.inset_axes((0.64, 0.02, 0.34, 0.34), xticks=[], yticks=[])
        inset.plot((0, 255), (0, 255), color="0.7", linewidth=0.6)
        inset.plot(curve.levels, curve.values, color="tab:red", linewidth=1.2)


def main():
    image = data.camera()
    figure = Figure(figsize=(9, 7.6), layout="constrained")
    first, *middle, last = figure.subplots(3, 4).flat
    draw(first, "input", image, tw.Curve(np.arange(256)))
    for axes, options in zip(middle, PANELS, strict=True):
        curve = tw.fit(image, "octm", **options)
        title = "\n".join(f"{name}={value}" for name, value in options.items())
        draw(axes, title or "the defaults", curve(image), curve)
    draw(last, "joint_octm, grid=4", tw.joint_octm(image, grid=4))
    figure.savefig(PICTURE, dpi=100, pil_kwargs={"quality": 80, "optimize": True})


if __name__ == "__main__":
    main()
