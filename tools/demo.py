"""Enhance some of scikit-image's sample photographs, and write them before and after."""

import sys

import numpy as np
from PIL import Image, ImageDraw, ImageOps
from skimage import data

import tonewright as tw

SIDE, GAP = 250, 4
UNDER_WATER = (data.chelsea() * [0.25, 0.6, 0.55] + [5, 70, 85]).astype(np.uint8)
EXAMPLES = [
    ("enhance(image)", data.coffee() // 5, tw.enhance),
    ("photo(image)", UNDER_WATER, tw.photo),
    ("clahe(image, 8)", data.moon(), lambda image: tw.clahe(image, 8)),
    ("document(image)", data.page()[:, :191], tw.document),
]


def panel(pixels, caption):
    picture = Image.fromarray(pixels).convert("RGB")
    picture = ImageOps.fit(picture, (SIDE, SIDE), Image.Resampling.LANCZOS)
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, SIDE - 26, SIDE, SIDE), "black")
    draw.text((8, SIDE - 23), caption, "white", font_size=16)
    return picture


def main(path):
    step = SIDE + GAP
    sheet = Image.new("RGB", (len(EXAMPLES) * step - GAP, 2 * step - GAP), "white")
    for column, (name, image, call) in enumerate(EXAMPLES):
        sheet.paste(panel(image, "before"), (column * step, 0))
        sheet.paste(panel(call(image), f"tw.{name}"), (column * step, step))
    sheet.save(path, quality=88)
    print(f"Wrote {path}, with {tw.build_info()}")


if __name__ == "__main__":
    main(sys.argv[1])
