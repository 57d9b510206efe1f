"""Batches beside a loop over OpenCV, and what `amount` and the sky stretches cost."""

import numpy as np
import pytest
from astropy import visualization

import tonewright as tw
from benchmarks import peers


@pytest.fixture
def crops(pictures):
    grey = pictures.grey()
    return np.stack(
        [grey[y : y + 224, x : x + 224] for y in range(0, 896, 224) for x in range(0, 1792, 224)]
    )


@pytest.mark.parametrize(("name", "at_least"), [("clahe", 3.5), ("equalize", None)])
def test_32_images_of_224(race, crops, threads, name, at_least):
    peer = getattr(peers, name)
    race(
        lambda: tw.enhance(crops, name, batch_axis=0),
        lambda: [peer(image) for image in crops],
        "a loop over OpenCV",
        at_least if threads == 1 else None,
    )


@pytest.mark.parametrize("kind", ["uint8 grey", "uint8 RGB", "uint16 grey", "float32 grey"])
@pytest.mark.parametrize("name", ["equalize", "clahe"])
def test_amount(race, pictures, name, kind):
    image = pictures.of_kind(kind)
    race(
        lambda: tw.enhance(image, name, amount=0.6),
        lambda: tw.enhance(image, name),
        "the same without amount",
    )


SKY_PEERS = {
    "zscale": lambda sky: visualization.ZScaleInterval()(sky),
    "asinh": lambda sky: visualization.AsinhStretch()(visualization.PercentileInterval(99.5)(sky)),
}


# astropy's zscale looks at 1,000 pixels, and its percentiles at all.
@pytest.mark.parametrize(("name", "sample"), [("zscale", None), ("zscale", 1000), ("asinh", None)])
def test_sky(race, name, sample):
    rng = np.random.default_rng(0)
    sky = rng.normal(1000, 10, (2048, 2048)).astype("f4")
    sky.flat[rng.integers(0, sky.size, 50_000)] += 3e4 * rng.random(50_000) ** 6
    race(lambda: tw.enhance(sky, name, sample=sample), lambda: SKY_PEERS[name](sky), "astropy")


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
@pytest.mark.parametrize("name", ["match", "soft_equalize", "split_equalize", "weighted_equalize"])
def test_1000_images_of_32(race, pictures, name, dtype):
    image = pictures.of_kind(f"{dtype} grey")
    batch = image[:800, :1280].reshape(25, 32, 40, 32).swapaxes(1, 2).reshape(-1, 32, 32)
    given = {"reference": batch[0]} if name == "match" else {}
    race(
        lambda: tw.enhance(batch, name, batch_axis=0, **given),
        lambda: tw.equalize(batch, batch_axis=0),
        "equalize",
    )
