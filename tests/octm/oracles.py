"""The thesis's programs written out plainly, and pictures to try them on."""

import itertools

import highspy
import numpy as np

DEFAULTS = {"min_slope": 0.5, "max_slope": 2.0, "rare": 1e-5, "max_mean_shift": 0.1}
UNBOUNDED = {"min_slope": 0, "max_slope": None, "max_mean_shift": None}


def maximise(costs, low, high, rows):
    """The optimum of a linear program, or None. A row is (low, high, columns, coefficients)."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(len(costs), low, high)
    highs.changeColsCost(len(costs), np.arange(len(costs)), -1e4 * np.asarray(costs))
    lows, highs_, columns, coefficients = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    columns, coefficients = (list(itertools.chain(*each)) for each in (columns, coefficients))
    highs.addRows(len(rows), lows, highs_, starts[-1], starts[:-1], columns, coefficients)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -highs.getObjectiveValue() / 1e4


def best_gain(counts, gain=None, upper=None, **options):
    """3.5 with 3.8, 3.9 and 3.13, in slopes."""
    options = DEFAULTS | options
    shares, steps = counts / counts.sum(), len(counts) - 1
    reach = np.cumsum(shares[::-1])[::-1][1:]
    shift = steps * (1 if options["max_mean_shift"] is None else options["max_mean_shift"])
    every = np.arange(steps)
    return maximise(
        shares[1:] if gain is None else gain,
        np.where(shares[1:] < options["rare"], 0.0, options["min_slope"]),
        np.full(steps, options["max_slope"] or np.inf) if upper is None else upper,
        [
            (0, steps, every, np.ones(steps)),
            (reach.sum() - shift, reach.sum() + shift, every, reach),
        ],
    )


def blocks_of(image, grid):
    """Each block's place in the grid, and its slices."""
    edges = [np.arange(n + 1) * size // n for size, n in zip(image.shape, grid, strict=True)]
    return {
        place: tuple(slice(each[at], each[at + 1]) for each, at in zip(edges, place, strict=True))
        for place in np.ndindex(*grid)
    }


def boundary_intensities(image, grid, tolerance=2):
    """For each two neighbouring blocks of an 8-bit image, the set of 5.2."""
    blocks = {place: image[box].astype(int) for place, box in blocks_of(image, grid).items()}
    found = {}
    for (row, column), block in blocks.items():
        for other, turn in [((row + 1, column), np.asarray), ((row, column + 1), np.transpose)]:
            if other in blocks:
                lines = turn(block)[-1].tolist(), turn(blocks[other])[0].tolist()
                found[(row, column), other] = {
                    tone
                    for here, there in (lines, lines[::-1])
                    for at, tone in enumerate(here)
                    if any(abs(tone - near) <= tolerance for near in there[max(at - 2, 0) : at + 3])
                }
    return found


def joint_program(image, grid, seam=3):
    """5.2 and 5.3 with the default options, in the curves' values: the arguments of `maximise`."""
    costs, rows, first = [], [], {}
    for place, box in blocks_of(image, grid).items():
        shares = np.bincount(image[box].ravel(), minlength=256) / image[box].size
        first[place] = at = len(costs)
        costs += list(np.r_[0, shares[1:]] - np.r_[shares[1:], 0])
        for j in range(1, 256):
            rows.append((0.5 * (shares[j] >= 1e-5), 2, (at + j - 1, at + j), (-1, 1)))
        mean, occupied = image[box].mean(), np.flatnonzero(shares)
        rows.append((mean - 25.5, mean + 25.5, at + occupied, shares[occupied]))
    for (one, other), tones in boundary_intensities(image, grid).items():
        rows += [(-seam, seam, (first[one] + j, first[other] + j), (1, -1)) for j in tones]
    ceilings = np.where(np.arange(len(costs)) % 256, 255.0, 0)
    return costs, np.zeros(len(costs)), ceilings, rows


def object_on_flat_background():
    image = np.full((128, 128), 90, np.uint8)
    image[8:56, 8:56] = np.random.default_rng(3).integers(20, 85, (48, 48))
    return image
