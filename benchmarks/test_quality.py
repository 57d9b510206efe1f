"""How near each method comes to references, and how little it moves good photographs."""

from functools import partial

import numpy as np
import pytest
from PIL import Image, ImageOps

import tonewright as tw
from benchmarks.peers import lab_clahe
from tools.quality import is_for, pictures_in, scores_of, table, values_of

PEERS = {
    "unchanged": np.asarray,
    "autocontrast": lambda rgb: np.asarray(ImageOps.autocontrast(Image.fromarray(rgb))),
    "cv2 CLAHE": lab_clahe,
}


def test_quality(note, request):
    pictures = pictures_in(*map(request.config.getoption, ("--pairs", "--good")))
    if not pictures:
        pytest.skip("there are no pairs and no good photographs")
    columns = [(n, n, values_of(scores_of(call, pictures), pictures)) for n, call in PEERS.items()]
    for method in ("auto", "photo", "document"):
        own = [each for each in pictures if is_for(method, each.group)]
        scores = scores_of(partial(tw.enhance, method=method), own)
        columns.append((method, method, values_of(scores, own)))
    note(f"{len(pictures)} pictures\n{table(columns)}")
    missed = [
        f"{method}, {each.group}: {value:.2f} {each.name}, not {each.floor(method)}"
        for _, method, values in columns
        for each, value in values
        if each.is_missed(method, value)
    ]
    assert not missed
