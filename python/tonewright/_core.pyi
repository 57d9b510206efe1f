"""The C++ library. These are its own types, which cpp/api/ and cpp/core/ describe."""

import enum
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Array: TypeAlias = NDArray[Any]
_Floats: TypeAlias = NDArray[np.float64]
_DType: TypeAlias = np.dtype[Any]
_Range: TypeAlias = tuple[float, float]
_Shape: TypeAlias = tuple[int, ...]
# The image, its missing samples, its mask and its weights.
_Inputs: TypeAlias = tuple[_Array, _Array | None, _Array | None, _Array | None]
# The name, check and default of a parameter, and whether it is required.
_Field: TypeAlias = tuple[str, Check, Any, bool]

AUTO: object
COMPILER: str
FITTING: tuple[str, ...]
SHAPING: tuple[str, ...]
MAX_LEVELS: int
MAX_THREADS: int
MAX_VARIANCE_WINDOW: int

def available_targets() -> list[str]: ...
def active_target() -> str: ...
def set_target(name: str, /) -> None: ...
def set_thread_count(count: int, /) -> None: ...
def thread_count() -> int: ...
def set_thread_limit(most: int, /) -> int: ...
def usable_threads() -> int: ...
def configure_from_environment() -> None: ...
def cpu_quota(process_folder: str, /) -> int: ...

# Pixel types.

def pixel_type(dtype: _DType, blamed: str, /) -> _DType: ...
def dtype_named(blamed: str, name: str, /) -> _DType: ...
def nominal_range(dtype: _DType, bits: int | None = None) -> _Range: ...
def as_stored(value: float, dtype: _DType, /) -> float | None: ...

# Arguments.

class Form(enum.Enum):
    number = ...
    any_number = ...
    integer = ...
    flag = ...
    choice = ...
    interval = ...
    intervals = ...
    per_axis = ...
    integers = ...
    sides = ...
    points = ...
    array = ...

class Check:
    form: Form
    choices: list[str]
    allows_none: bool
    def __init__(self, form: Form, least: float = ..., most: float = ...) -> None: ...
    @staticmethod
    def positive() -> Check: ...
    @staticmethod
    def choice(choices: list[str], /) -> Check: ...
    def odd(self) -> Check: ...
    def __call__(self, name: str, value: Any, /) -> Any: ...

class TunedConstant:
    method: str
    name: str
    least: float
    most: float
    value: float

TUNED_CONSTANTS: tuple[TunedConstant, ...]

class Declaration:
    tiles: int
    spans_type: bool
    reads_light: bool
    is_fixed: bool
    is_spatial: bool
    weights: str | None
    reference: str | None
    def parameters(self) -> list[_Field]: ...

def declaration(method: str, /) -> Declaration: ...
def options() -> list[_Field]: ...

class Settings:
    """They never change."""

    option_names: list[str]
    color: str
    has_tiles: bool
    has_weights: bool
    def __init__(
        self,
        function: str,
        method: Declaration | None,
        lacked: list[str],
        others: list[str],
        tiles: int | None,
        /,
    ) -> None: ...
    def updated(self, given: dict[str, Any], /) -> Settings: ...
    def get(self, name: str, /) -> Any: ...
    def try_design(self) -> None: ...
    # See cpp/bindings/designs.hpp.
    def with_builder(
        self, design: Callable[[Histogram, Output], _Floats], statistics: list[Statistic], /
    ) -> Settings: ...
    def with_operation(
        self,
        design: Callable[[Image, _Shape, Output], Any],
        fit: Callable[[Image, _Shape, Output], list[Curve]],
        /,
    ) -> Settings: ...

# Histograms and curves.

class Levels:
    low: float
    high: float
    range: _Range
    span: float
    size: int
    slack: float
    step: float
    lag: float
    are_even: bool
    positions: _Floats
    fractions: _Floats
    def __init__(self, low: float, high: float, size: int, slack: float = 0.5) -> None: ...
    @staticmethod
    def at(tones: ArrayLike, /) -> Levels: ...
    def levels_of(self, tones: _Floats, /) -> NDArray[np.int64]: ...

class InputRange:
    dtype: _DType
    in_range: _Range | None
    bits: int | None
    extent: _Range | None
    inliers: _Range | None
    tail_shares: _Range
    is_reversed: bool
    def __init__(
        self,
        dtype: _DType,
        in_range: _Range | None = None,
        bits: int | None = None,
        extent: _Range | None = None,
        inliers: _Range | None = None,
        tail_shares: _Range = ...,
    ) -> None: ...
    def enclosing_range(self) -> _Range: ...
    def measured_range(self) -> _Range: ...
    def inlier_range(self) -> _Range: ...
    def exact_levels(self, within: _Range, /) -> Levels | None: ...

class StatisticKind(enum.Enum):
    variance_gate = ...
    variance = ...
    difference_gate = ...
    differences = ...
    edges = ...
    importance = ...
    samples = ...

class Statistic:
    def __init__(self, kind: StatisticKind, window: int, threshold: float = 0.0) -> None: ...

class Histogram:
    levels: Levels
    grid: _Shape
    # A new array each time, with the levels along its last axis.
    counts: _Array
    input_range: InputRange | None
    fine: Histogram | None
    def __init__(
        self,
        levels: Levels,
        counts: _Array,
        input_range: InputRange | None = None,
        gathered: Mapping[StatisticKind, _Array] = ...,
        fine: Histogram | None = None,
    ) -> None: ...
    def has(self, kind: StatisticKind, /) -> bool: ...
    def statistic(self, kind: StatisticKind, needed_by: str, /) -> _Floats: ...
    def pooled(self) -> Histogram: ...
    def find_inliers(self) -> _Range | None: ...

class Output:
    low: float
    high: float
    range: _Range
    span: float
    is_integer: bool
    def __init__(self, low: float, high: float, /) -> None: ...

class Mix:
    amount: float
    in_range: _Range
    out_range: _Range
    inverts: bool
    def __init__(
        self, amount: float, in_range: _Range, out_range: _Range, inverts: bool = False
    ) -> None: ...

class Curve:
    levels: Levels
    values: _Floats
    out_range: _Range
    chroma: tuple[float, ...]
    mix: Mix | None
    is_identity: bool
    is_blended: bool
    details: dict[str, Any]
    def __init__(
        self,
        levels: Levels,
        values: _Array,
        out_range: _Range,
        chroma: tuple[float, ...] = ...,
        mix: Mix | None = None,
        is_identity: bool = False,
        is_blended: bool = True,
    ) -> None: ...
    def mixed(self, in_full: bool = False) -> Curve: ...

class Windows: ...

class CurveSet:
    curves: list[Curve]
    grid: _Shape
    in_dtype: _DType | None
    out_dtype: _DType | None
    color: str
    bands: int | None
    luma: str
    frame_range: _Range | None
    is_relative: bool
    def __init__(
        self,
        curves: list[Curve],
        in_dtype: _DType | None,
        out_dtype: _DType | None,
        color: str,
        bands: int | None,
        luma: str = ...,
        frame_range: _Range | None = None,
    ) -> None: ...
    def __len__(self) -> int: ...
    @staticmethod
    def of_values(blamed: str, values: _Array, in_range: Any, out_range: Any, /) -> CurveSet: ...
    @staticmethod
    def of_table(entries: _Array, /) -> CurveSet: ...
    @staticmethod
    def of_colors(columns: _Array, /) -> CurveSet: ...
    @staticmethod
    def of_document(document: Any, /) -> CurveSet: ...
    def curve(self, channel: int, /) -> Curve: ...
    def document(self) -> dict[str, Any]: ...
    def adapted_to(self, image: InputRange, /) -> Curve: ...

# Plans. Lists have an entry for each image of a batch, or for each group of planes.

class Plan:
    shape: _Shape
    dtype: _DType
    out_dtype: _DType
    channel_axis: int | None
    batch_axes: _Shape
    color: str
    bands: int
    group_count: int
    has_luma: bool
    is_bgr: bool
    luma: str
    luma_weights: tuple[float, float, float]
    # As the pixels hold it.
    nodata: float | None
    def __init__(
        self,
        settings: Settings,
        shape: _Shape,
        dtype: _DType,
        out: Any,
        source: CurveSet | list[Histogram] | None,
        has_planes: bool,
        /,
    ) -> None: ...
    @staticmethod
    def for_reference(
        settings: Settings,
        images: _Shape | None,
        are_planes: bool,
        shape: _Shape,
        dtype: _DType,
        has_planes: bool,
        /,
    ) -> Plan: ...
    def run(self, inputs: _Inputs, out: _Array | None, chunk: Chunk | None, /) -> _Array: ...
    def fit(self, inputs: _Inputs, /) -> list[CurveSet]: ...
    def histograms(self, inputs: _Inputs, /) -> list[list[Histogram]]: ...
    def four_axes(self, array: _Array, /) -> _Array: ...
    def axes_lacked_by(self, blamed: str, shape: _Shape, by_channel: bool, /) -> _Shape: ...
    # The steps of a run.
    def mapping_for(self, group: int, histogram: Histogram, /) -> Curve | Windows: ...
    def kept(self, curves: list[Curve], /) -> CurveSet: ...
    def paint(
        self, mappings: list[Any], inputs: _Inputs, out: _Array | None, chunk: Chunk | None, /
    ) -> _Array: ...
    # Measuring in passes: the halo of each pass that it may take, and cpp/histogram/passes.hpp.
    def reaches(self, group: int, /) -> list[int]: ...
    def measure_from(self, group: int, answers: Sequence[Answer], /) -> Question | Histogram: ...
    def answer(
        self, asked: Question, group: int, inputs: _Inputs, chunk: Chunk, largest_weight: float, /
    ) -> Answer: ...

def run_once(
    settings: Settings,
    inputs: _Inputs,
    out: _Array | None,
    source: CurveSet | list[Histogram] | None,
    /,
) -> _Array: ...
def fit_histogram(
    settings: Settings,
    histogram: Histogram,
    dtype: _DType | None,
    color: str,
    bands: int | None,
    luma: str,
    references: list[Histogram],
    /,
) -> CurveSet: ...
def largest_weight(blamed: str, weights: ArrayLike, /) -> float: ...

# Video.

_Fade: TypeAlias = tuple[Any, ...] | None

class Stream:
    def __init__(self, plan: Plan, controls: dict[str, Any], /) -> None: ...
    def run(self, inputs: _Inputs, out: Any, /) -> _Array: ...
    def curves(self) -> CurveSet | None: ...
    # The samples of the last frame; the scene's motion, calm and fade; the curves; its flicker.
    def state(
        self,
    ) -> tuple[_Array, float, float, _Fade, list[Curve], tuple[float, int, bool], list[_Array]]: ...
    def resume(
        self,
        samples: _Array,
        motion: float,
        calm: float,
        fade: _Fade,
        curves: list[Curve],
        flicker: tuple[float, int, bool],
        carried: list[_Array],
        /,
    ) -> None: ...

def check_for_video(method: str, is_spatial: bool, has_window: bool, /) -> None: ...
def video_controls(options: dict[str, Any], /) -> dict[str, Any]: ...

# Images in pieces.

class Chunk:
    def __init__(self, start: _Shape, whole: _Shape, begin: _Shape, end: _Shape, /) -> None: ...

class Question:
    reach: int

class Answer:
    @staticmethod
    def merged(parts: list[Answer], /) -> Answer: ...

class Image:
    shape: _Shape
    def histograms(
        self, grid: _Shape, of_blocks: bool, statistics: list[Statistic], /
    ) -> list[Histogram]: ...
    def count_blocks(self, group: int, levels: Levels, blocks: _Shape, /) -> _Floats: ...
    def tones_along(self, group: int, axis: int, lines: list[int], /) -> _Floats: ...

def design(
    values: Callable[[Histogram, Output], _Floats], histogram: Histogram, output: Output, /
) -> Curve: ...

# The solvers of octm, and the spline of warp.

def spline(
    knots: list[float], values: list[float], slopes: list[float], at: _Floats, /
) -> _Floats: ...
def exact_reach(finer: Histogram, levels: Levels, /) -> _Floats: ...

# None if no curve meets the bounds.
def octm_by_step(
    steps: tuple[_Floats, ...],
    max_mean_shift: float,
    low: float,
    high: float,
    /,
) -> _Floats | None: ...

# The fields of _octm.highs.Answer, with NaN for values that are undecided. None if infeasible.
def minimise(
    costs: _Floats,
    low: _Floats,
    high: _Floats,
    row_low: _Floats,
    row_high: _Floats,
    starts: _Array,
    indices: _Array,
    entries: _Floats,
    /,
) -> tuple[_Floats, _Array, _Array, _Array] | None: ...

# See cpp/methods/octm/integer_steps.hpp. The steps are gain, load, least and most.
# None if no curve was found.
def integer_curve(
    steps: tuple[_Floats, ...], most_load: float, top: int, window: int, wanted: _Floats, /
) -> _Floats | None: ...

# Values and the seams' limits are in steps, and the shift is a fraction of the range.
def polish(
    values: _Floats,
    steps: tuple[_Floats, ...],
    max_mean_shift: float,
    seams: tuple[NDArray[Any], ...],
    /,
) -> _Floats: ...

# The drop-in modules. `pixels` and `out` have the axes slice, row, column and channel.

ADAPTHIST_LEVELS: int

def count_samples(pixels: _Array, levels: Levels, /) -> NDArray[np.int64]: ...
def map_samples(pixels: _Array, curve: Curve, out: _Array, /) -> None: ...
def look_up_samples(pixels: _Array, table: NDArray[Any], first: int, out: _Array, /) -> None: ...
def cv_equalize(src: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_lut(src: NDArray[Any], lut: NDArray[Any], dst: NDArray[Any] | None, /) -> NDArray[Any]: ...
def cv_clahe(
    src: NDArray[Any],
    dst: NDArray[Any] | None,
    clip_limit: float,
    columns: int,
    rows: int,
    shift: int,
    /,
) -> NDArray[Any]: ...
def cv_scale_magnitude(
    src: NDArray[Any], dst: NDArray[Any] | None, factor: float, offset: float, /
) -> NDArray[Any]: ...
def cv_normalize(
    src: NDArray[Any], dst: NDArray[Any] | None, one: float, other: float, dtype: np.dtype[Any], /
) -> NDArray[Any]: ...
def cv_histogram(
    image: NDArray[Any],
    channel: int,
    mask: NDArray[Any] | None,
    bins: int,
    low: float,
    high: float,
    has_single_words: bool,
    /,
) -> NDArray[np.float32]: ...
def arrow_bytes(capsule: object, /) -> NDArray[np.uint8]: ...
def bounds_of_planes(pixels: _Array, /) -> NDArray[np.float64]: ...
def count_planes(pixels: _Array, channels: int, /) -> NDArray[np.int64]: ...
def count_tiles(pixels: _Array, rows: int, columns: int, /) -> NDArray[np.int64]: ...
def look_up_planes(pixels: _Array, tables: NDArray[Any], channels: int, out: _Array, /) -> None: ...
def blend_bytes(start: _Array, end: _Array, weight: float, out: _Array, /) -> None: ...
def quantize_planes(pixels: _Array, factor: float, out: _Array, /) -> bool: ...
def stretch_planes(pixels: _Array, out: _Array, /) -> bool: ...
def mix_tile_tables(
    pixels: _Array,
    tables: _Array,
    down: tuple[_Array, _Array],
    across: tuple[_Array, _Array],
    is_fused: bool,
    out: _Array,
    /,
) -> None: ...
def replace_hsv_values(pixels: _Array, values: _Array, /) -> None: ...
def adapthist(
    bins: NDArray[Any], kernel: Sequence[int], clip_limit: float, bin_count: int, /
) -> NDArray[np.uint16]: ...
