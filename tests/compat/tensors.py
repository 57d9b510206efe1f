"""Random tensors for the differential tests."""

import torch

from tests.compat.outcomes import mostly, pick, picture


def tensor(random, dtypes, sides=(1, 140), is_odd=True):
    """Channels first or last in memory, perhaps cropped. `is_odd` adds what is not covered."""

    def usually(usual, *odd):
        return mostly(random, usual, *odd) if is_odd else usual

    batch = pick(random, (), (), (1,), (3,), (2, 2))
    shape = *batch, usually(pick(random, 1, 3, 3), 2, 4), *random.integers(*sides, 2)
    dtype = usually(pick(random, *dtypes), "i2", "f2", "u1", "f8")
    pixels = picture(random, shape, dtype)
    if dtype[0] == "f":
        pixels = pick(random, pixels, (pixels * 255).round() / 255)
        spot = tuple(random.integers(shape))
        pixels[spot] = usually(pixels[spot], 1.001, -0.001, 7, float("nan"), float("inf"))
    image = torch.from_numpy(pixels)
    layouts = [
        lambda: image,
        lambda: image,
        lambda: image.movedim(-3, -1).contiguous().movedim(-1, -3),
        lambda: torch.nn.functional.pad(image, (1, 2, 3, 4))[..., 3:-4, 1:-2],
    ]
    odd = [
        lambda: image.transpose(-1, -2),
        lambda: image[..., :1, :, :].expand(*shape[:-3], 3, *shape[-2:]),
        lambda: image[..., ::2],
        lambda: image.reshape(-1, shape[-1]),
        lambda: image[..., :0],
        lambda: image.float().requires_grad_(),
    ]
    return (pick(random, *odd) if is_odd and random.random() < 0.15 else pick(random, *layouts))()
