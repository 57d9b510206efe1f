"""Fit the constants of the automatic methods, and print their scores with and without
cross-validation. A missed floor is marked with an exclamation mark.

    python -m tools.tune PAIRS GOOD [--write]
"""

import argparse
import re
import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

import tonewright as tw
from tonewright import _core
from tools.quality import is_for, measures_for, pictures_in, scores_of, table, values_of

HEADER = Path(__file__).parents[1] / "cpp/methods/automatic/tuning.hpp"
# In this order, since photo ends with auto's curve. The search sees one pixel in so many along
# each axis; noise and the strokes of a page need them all.
STRIDES = {"auto": 2, "photo": 1, "document": 1}
# For each round, as parts of a constant's range. The slower methods take every third round.
STEPS = np.geomspace(0.35, 0.04, 20)


def loss_for(method, pictures):
    """Steep below a floor and gentle above it."""
    groups = np.array([each.group for each in pictures])
    measures = [(each, groups == each.group) for each in measures_for(pictures)]

    def loss(scores):
        total = 0.0
        for measure, rows in measures:
            floor = measure.floor(method)
            margin = (measure.of(scores[rows], softness=0.12) - (floor or 0)) / measure.unit
            total += (
                -margin / 5 if floor is None else np.logaddexp(0, -15 * margin) / 15 - margin / 50
            )
        return total

    return loss


def fit(method, pictures):
    """From the middle of each range, so that nothing is known of the pictures that are held out.

    Each round takes every picture's scores for linear in the constants, and goes to the best
    point of that model within a step.
    """
    constants = [each for each in _core.TUNED_CONSTANTS if each.method == method]
    kept = np.s_[:: STRIDES[method], :: STRIDES[method]]
    pictures = [
        each._replace(image=each.image[kept].copy(), reference=each.reference[kept].copy())
        for each in pictures
    ]
    loss = loss_for(method, pictures)

    def use(places):
        for each, place in zip(constants, places, strict=True):
            each.value = round(float(np.interp(place, (0, 1), (each.least, each.most))), 4)

    def scores_at(places):
        use(places)
        return scores_of(partial(tw.enhance, method=method, threads=1), pictures)

    places = np.full(len(constants), 0.5)
    scores = scores_at(places)
    for number, step in enumerate(STEPS[:: 1 if method == "auto" else 3]):
        # Probes go to either side in turn, but stay within the ranges.
        probe = (-1) ** number * step / 3
        probes = np.diag(np.where(np.abs(places + probe - 0.5) > 0.5, -probe, probe))
        slopes = np.stack([(scores_at(places + each) - scores) / each.sum() for each in probes], -1)
        for reach in (step, step / 2, step / 4):
            bounds = np.c_[np.maximum(-places, -reach), np.minimum(1 - places, reach)]
            model = partial(_after_move, loss, scores, slopes)
            move = minimize(model, 0 * places, method="L-BFGS-B", bounds=bounds).x
            if loss(moved := scores_at(places + move)) < loss(scores):
                places, scores = places + move, moved
                break
    use(places)


def _after_move(loss, scores, slopes, move):
    return loss(scores + slopes @ move)


def fitted_scores(methods, training, held_out):
    """For each method, the scores of the held-out pictures that it is for."""
    found = {}
    for method in methods:
        print(f"fitting {method}", file=sys.stderr, flush=True)
        fit(method, [each for each in training if is_for(method, each.group)])
        own = [each for each in held_out if is_for(method, each.group)]
        found[method] = own, scores_of(partial(tw.enhance, method=method), own)
    return found


def folds_of(pictures, count):
    """All pictures of a scene are in one fold. The samples are never held out, since the tests ask
    for their floor whatever the constants were fitted to."""
    samples = [each for each in pictures if each.group == "samples"]
    pictures = [each for each in pictures if each.group != "samples"]
    scenes = sorted({each.scene for each in pictures})
    fold = dict(zip(scenes, np.random.default_rng(0).permutation(len(scenes)), strict=True))
    for number in range(count):
        yield (
            [each for each in pictures if fold[each.scene] % count != number] + samples,
            [each for each in pictures if fold[each.scene] % count == number],
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n\n")[0])
    parser.add_argument("pairs", type=Path, help="folders of NAME_input.* and NAME_reference.*")
    parser.add_argument("good", type=Path, help="a folder of photographs that need nothing")
    parser.add_argument("--methods", nargs="+", choices=STRIDES, default=[*STRIDES])
    parser.add_argument("--folds", type=int, default=4, help="0 skips the cross-validation")
    parser.add_argument("--write", action="store_true", help=f"put the constants in {HEADER.name}")
    options = parser.parse_args()
    pictures = pictures_in(options.pairs, options.good)
    if not pictures or options.folds == 1:
        parser.error("there must be some pictures, and no folds or at least two")
    methods = [
        method
        for method in STRIDES
        if method in options.methods and any(is_for(method, each.group) for each in pictures)
    ]

    folds = [fitted_scores(methods, *each) for each in folds_of(pictures, options.folds)]
    whole, columns = fitted_scores(methods, pictures, pictures), []
    for method in methods:
        for heading, runs in ((method, [whole]), ("held out", folds)):
            if runs:
                scored = [picture for each in runs for picture in each[method][0]]
                scores = np.concatenate([each[method][1] for each in runs])
                columns.append((heading, method, values_of(scores, scored)))
    print(table(columns))

    for each in _core.TUNED_CONSTANTS:
        print(f"{each.name} = {each.value}")
        if options.write:
            text = re.sub(
                rf"(double {each.name} = ).*;", rf"\g<1>{each.value};", HEADER.read_text()
            )
            HEADER.write_text(text)


if __name__ == "__main__":
    main()
