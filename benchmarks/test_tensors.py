"""The drop-ins for tensors beside their originals. `make torchvision` has both libraries."""

import pytest

import tonewright as tw

torch = pytest.importorskip("torch")
pytestmark = pytest.mark.filterwarnings("ignore")

ARGUMENTS = {
    "equalize": (),
    "autocontrast": (),
    "adjust_gamma": (0.7,),
    "adjust_brightness": (1.2,),
    "adjust_contrast": (1.2,),
    "posterize": (4,),
    "solarize": (0.5,),
}


@pytest.fixture
def image(pictures):
    torch.set_num_threads(1)
    return torch.from_numpy(pictures.rgb("800x600")).permute(2, 0, 1).contiguous()


@pytest.mark.parametrize("dtype", ["uint8", "float32"])
@pytest.mark.parametrize("name", ARGUMENTS)
def test_torchvision(race, image, name, dtype):
    peer = getattr(pytest.importorskip("torchvision.transforms.v2.functional"), name)
    ours = getattr(tw.compat.torchvision, name)
    arguments = image if dtype == "uint8" else image / 255, *ARGUMENTS[name]
    wanted = 3 if name in [*ARGUMENTS][:3] else None
    race(lambda: ours(*arguments), lambda: peer(*arguments), "torchvision", wanted)


@pytest.mark.parametrize("name", ["equalize", "equalize_clahe"])
def test_kornia(race, image, name):
    ours, peer = (
        getattr(m, name) for m in (tw.compat.kornia, pytest.importorskip("kornia.enhance"))
    )
    floats = image / 255
    race(lambda: ours(floats), lambda: peer(floats), "kornia", 3)
