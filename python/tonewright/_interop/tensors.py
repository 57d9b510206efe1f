"""PyTorch's tensors."""

import sys
from typing import Any

from .array_transform import ArrayTransform
from .samples import is_annotation, is_video


def transformed(tensor: Any, transform: ArrayTransform) -> Any:
    torch = sys.modules["torch"]
    if is_annotation(tensor):
        return tensor
    if tensor.device.type != "cpu":
        raise ValueError(f"image must be on the CPU, not on {tensor.device}; pass image.cpu()")
    if tensor.requires_grad:
        raise ValueError(
            "image requires gradients, which enhancing has none of; pass image.detach()"
        )
    if torch.jit.is_tracing():
        raise RuntimeError("a Transform cannot be traced: the trace would repeat this one result")
    # NumPy lacks this type, and float32 holds all of its values.
    is_brain_float = tensor.dtype == torch.bfloat16
    try:
        array = (tensor.float() if is_brain_float else tensor).resolve_neg().numpy()
    except (TypeError, RuntimeError) as error:
        raise TypeError(f"image must be a dense tensor of plain numbers: {error}") from None
    has_no_axes = not {"channel_axis", "batch_axis"} & transform.given.keys()
    is_channels_last = array.ndim > 2 and 0 < array.strides[-3] < min(array.strides[-2:])
    if has_no_axes and is_video(tensor):
        result = torch.from_numpy(transform.apply_to_clips(array, is_channels_last))
    elif has_no_axes and array.ndim > 2 and array.shape[-1] in (1, 3, 4) and array.shape[-3] > 4:
        raise ValueError(
            f"a tensor has its channels first, which shape {array.shape} does not suggest; "
            "pass channel_axis=-1 if they are last, or -3 if they are first after all"
        )
    else:
        axes = _axes(array.ndim, transform)
        result = torch.from_numpy(transform.apply(array, keeps_order=is_channels_last, **axes))
    if is_brain_float and transform.given.get("out_dtype") is None:
        result = result.bfloat16()
    return result if type(tensor) is torch.Tensor else result.as_subclass(type(tensor))


def _axes(ndim: int, transform: ArrayTransform) -> dict[str, Any]:
    """Channels come first, and whatever lies before them is a batch."""
    channels, batch = transform.given.get("channel_axis"), transform.given.get("batch_axis")
    if "channel_axis" in transform.given:
        if "batch_axis" in transform.given or not isinstance(channels, int) or ndim == 0:
            return {}
        is_last = channels % ndim == ndim - 1
        return {"batch_axis": tuple(range(ndim - 3 if is_last else channels % ndim))}
    if "batch_axis" in transform.given:
        others = [k for k in range(ndim) if not {k, k - ndim} & {*(batch or ())}]
        return {"channel_axis": others[0]} if len(others) > 2 else {}
    return {"channel_axis": ndim - 3, "batch_axis": tuple(range(ndim - 3))} if ndim > 2 else {}


def is_in_loader_worker() -> bool:
    data = sys.modules.get("torch.utils.data")
    return data is not None and data.get_worker_info() is not None
