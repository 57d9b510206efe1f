"""Enhance some of scikit-image's sample photographs, and write them before and after."""

import sys

from PIL import Image, ImageDraw
from skimage import data

import tonewright as tw

HEIGHT = 260
EXAMPLES = [
    ("document(image)", data.page()[:130, :200].repeat(2, 0).repeat(2, 1), tw.document),
    ("enhance(image)", data.moon(), tw.enhance),
    ("octm(image, grid=4)", data.immunohistochemistry(), lambda image: tw.octm(image, grid=4)),
]


def panel(pixels, caption):
    picture = Image.fromarray(pixels).convert("RGB")
    picture.thumbnail((4 * HEIGHT, HEIGHT), Image.Resampling.LANCZOS)
    draw = ImageDraw.Draw(picture)
    draw.text((6, 4), caption, "white", font_size=14, stroke_width=2, stroke_fill="black")
    return picture


def main(path):
    columns = [(panel(image, "before"), panel(call(image), name)) for name, image, call in EXAMPLES]
    sheet = Image.new(
        "RGB", (sum(top.width + 4 for top, _ in columns) - 4, 2 * HEIGHT + 4), "white"
    )
    left = 0
    for before, after in columns:
        sheet.paste(before, (left, 0))
        sheet.paste(after, (left, HEIGHT + 4))
        left += before.width + 4
    sheet.save(path, quality=88)
    print(f"Wrote {path}, with {tw.build_info()}")


if __name__ == "__main__":
    main(sys.argv[1])
