"""Stored arrays with the attributes that the CF conventions give their missing values."""

import numpy as np

_TONES = np.random.default_rng(2).integers(20, 230, (30, 40))


def _stored(dtype, *markers, tones=_TONES):
    pixels = tones.astype(dtype)
    for row, marker in enumerate(markers):
        pixels[3 * row : 3 * row + 3] = marker
    return pixels


CASES = {
    "one": (_stored("i2", -9), {"missing_value": -9}),
    "a list": (_stored("i2", -9, -8, 999), {"missing_value": [-9, -8, 999]}),
    "beside a fill value": (_stored("i2", -9, 999), {"_FillValue": -9, "missing_value": 999}),
    # Valid pixels would get these values.
    "at the ends": (_stored("u1", 255, 254, 1), {"_FillValue": 255, "missing_value": [254, 1]}),
    "floats": (_stored("f4", np.nan, 1, -9), {"_FillValue": np.nan, "missing_value": [-9, 1]}),
    "unsigned": (_stored("i1", -1), {"_FillValue": -1, "_Unsigned": "true"}),
    "unsigned alone": (_stored("i2", tones=_TONES * 250), {"_Unsigned": "true"}),
    "signed": (_stored("u1", 120, tones=_TONES - 120), {"_FillValue": 120, "_Unsigned": "false"}),
}


def assert_equalized(before, after):
    """Both are decoded. Each valid pixel has its rank among the valid ones, to a level or two."""
    is_valid = ~np.isnan(before)
    np.testing.assert_array_equal(~np.isnan(after), is_valid)
    old, new = before[is_valid], after[is_valid].astype(float)
    ranks = np.searchsorted(np.sort(old), old, "right")
    shares = [(each - each.min()) / np.ptp(each) for each in (new, ranks)]
    np.testing.assert_allclose(*shares, atol=0.012)
