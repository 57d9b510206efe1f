"""H. Yeganeh and Z. Wang, "Objective Quality Assessment of Tone-Mapped Images"."""

import numpy as np
from scipy import ndimage, stats

LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
# For each scale, its cycles per degree and its weight.
SCALES = {16: 0.0448, 8: 0.2856, 4: 0.3001, 2: 0.2363, 1: 0.1333}


def local_mean(plane):
    return ndimage.gaussian_filter(plane, 1.5, radius=5)[5:-5, 5:-5]


def fidelity_at(light, shown, frequency):
    means = local_mean(light), local_mean(shown)
    deviations = [
        np.sqrt(np.maximum(local_mean(plane**2) - mean**2, 0))
        for plane, mean in zip((light, shown), means, strict=True)
    ]
    covariance = local_mean(light * shown) - means[0] * means[1]
    sensitivity = 260 * (0.0192 + 0.114 * frequency) * np.exp(-((0.114 * frequency) ** 1.1))
    threshold = 128 / (1.4 * sensitivity)
    first, second = (stats.norm.cdf(each, threshold, threshold / 3) for each in deviations)
    strength = (2 * first * second + 0.01) / (first**2 + second**2 + 0.01)
    return np.mean(strength * (covariance + 10) / (deviations[0] * deviations[1] + 10))


def naturalness(shown):
    rows, columns = (side // 11 for side in shown.shape)
    blocks = shown[: 11 * rows, : 11 * columns].reshape(rows, 11, columns, 11)
    contrast, brightness = stats.beta(4.4, 10.1), stats.norm(115.94, 27.99)
    of_contrast = contrast.pdf(blocks.std(axis=(1, 3)).mean() / 64.29) / contrast.pdf(3.4 / 12.5)
    return of_contrast * brightness.pdf(shown.mean()) / brightness.pdf(115.94)


def tmqi(light, shown):
    """From 0 to 1, for linear RGB and its picture in 8 bits."""
    light, shown = light.clip(0) @ LUMINANCE, shown @ LUMINANCE
    natural, fidelity = naturalness(shown), 1
    light = (light - light.min()) * ((2**32 - 1) / np.ptp(light))
    for frequency, weight in SCALES.items():
        fidelity *= fidelity_at(light, shown, frequency) ** weight
        light, shown = (ndimage.uniform_filter(each, 2)[1::2, 1::2] for each in (light, shown))
    return 0.8012 * fidelity**0.3046 + 0.1988 * natural**0.7088
