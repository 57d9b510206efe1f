"""Transform on xarray's DataArrays."""

import dask
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tonewright as tw
from tests import conventions
from tests.cases import narrow

xr = pytest.importorskip("xarray")

COUNTS = narrow((2, 5, 30, 40)) * np.arange(1, 11, dtype="i2").reshape(2, 5, 1, 1)
COUNTS[..., :4] = -9999
SCENES = xr.DataArray(
    COUNTS,
    {"time": [3, 4], "x": np.arange(40) * 30.0, "crs": 32633},
    ("time", "band", "y", "x"),
    "reflectance",
    {"_FillValue": np.int16(-9999), "units": "counts"},
)
EXPECTED = SCENES.copy(data=tw.clahe(COUNTS, batch_axis=0, channel_axis=1, nodata=-9999))
CLAHE = tw.Transform("clahe", batch_axis="time", channel_axis="band")


def test_labels_are_kept_and_axes_go_by_name():
    xr.testing.assert_identical(CLAHE(SCENES), EXPECTED)
    order = "y", "band", "x", "time"
    xr.testing.assert_identical(CLAHE(SCENES.transpose(*order)), EXPECTED.transpose(*order))
    xr.testing.assert_identical(tw.Transform("clahe")(SCENES[1]), EXPECTED[1])
    xr.testing.assert_identical(
        tw.Transform("clahe", batch_axis=["band", "time"])(SCENES), EXPECTED
    )


@pytest.mark.parametrize("name", ["nodata", "missing_value"])
def test_other_markers(name):
    scenes = SCENES.drop_attrs().assign_attrs({name: -9999})
    assert_array_equal(CLAHE(scenes), EXPECTED)


def test_a_marker_that_is_given_wins():
    gaps = SCENES[0].where(SCENES[0] != -9999).assign_attrs(SCENES.attrs)
    result = tw.Transform("stretch", nodata=0, out_dtype="u1")(gaps)
    assert_array_equal(result == 0, gaps.isnull())
    assert (result.attrs["_FillValue"], gaps.attrs["_FillValue"]) == (0, -9999)
    assert (tw.Transform("negative", nodata=None)(SCENES[0]) != -9999).all()


def test_markers_that_the_result_cannot_hold():
    gaps = SCENES[0].where(SCENES[0] != -9999).drop_attrs()
    with pytest.raises(ValueError, match=r"cannot be kept in uint8; .*where\(image != -9999\)"):
        tw.Transform(out_dtype="u1")(SCENES[0])
    assert tw.Transform(out_dtype="u1", nodata=0)(gaps).encoding == {"_FillValue": 0}
    assert tw.Transform(out_dtype="u1")(gaps.assign_attrs(_FillValue=np.nan)).attrs == {}
    assert tw.Transform(nodata=1e9)(SCENES[0]).attrs == SCENES.attrs


def test_a_series_is_not_taken_for_a_volume():
    with pytest.raises(ValueError, match="batch_axis"):
        tw.Transform()(SCENES)


def test_old_packing_is_not_put_on_new_values():
    scenes = SCENES.copy()
    scenes.encoding = {"scale_factor": 0.01, "dtype": "i2", "grid_mapping": "crs"}
    assert CLAHE(scenes).encoding == {"grid_mapping": "crs"}
    assert len(scenes.encoding) == 3


def test_a_mask_goes_by_name_too():
    mask = (SCENES[0, 0] % 2 == 0).drop_vars("time")
    found = tw.Transform("negative", batch_axis="time", mask=mask.T)(SCENES)
    assert_array_equal(found, np.where(mask, ~COUNTS, COUNTS))
    with pytest.raises(ValueError, match=r"mask has other coordinates .* 'x'"):
        tw.Transform(batch_axis="time", mask=mask[:, ::-1])(SCENES)


@pytest.mark.parametrize("chunks", [{"time": 1}, {"x": 15}])
def test_it_stays_lazy(chunks):
    def refuse(*_, **__):
        raise AssertionError("it was computed")

    with dask.config.set(scheduler=refuse):
        result = CLAHE(SCENES.chunk(chunks))
    assert result.chunks == SCENES.chunk(chunks).chunks
    xr.testing.assert_identical(result.compute(), EXPECTED)


def test_the_functions_return_arrays_and_measure_in_chunks(monkeypatch):
    lazy = SCENES[0, 0].chunk(15)
    assert type(tw.clahe(lazy)) is np.ndarray
    monkeypatch.delattr(xr.core.common.AbstractArray, "__array__")
    assert_array_equal(tw.histogram(lazy).counts, tw.histogram(COUNTS[0, 0]).counts)


def test_an_unknown_name():
    with pytest.raises(ValueError, match="batch_axis='date' is not one of"):
        tw.Transform(batch_axis="date")(SCENES)


@pytest.mark.parametrize("case", conventions.CASES)
@pytest.mark.parametrize("options", [{}, {"out_dtype": "f4"}, {"out_dtype": "i4"}])
@pytest.mark.parametrize("is_lazy", [False, True])
@pytest.mark.filterwarnings("ignore:variable .* multiple fill values")
def test_missing_values_as_xarray_decodes_them(case, options, is_lazy):
    stored, attributes = conventions.CASES[case]
    image = xr.DataArray(stored.copy(), dims=("y", "x"), attrs=attributes)
    result = tw.Transform("equalize", **options)(image.chunk(16) if is_lazy else image)
    decoded = xr.decode_cf(xr.Dataset({"before": image, "after": result}))
    conventions.assert_equalized(decoded.before.to_numpy(), decoded.after.to_numpy())
    assert_array_equal(image, stored)
    if not options:
        is_missing = decoded.before.isnull().to_numpy()
        assert_array_equal(result.to_numpy()[is_missing], stored[is_missing], strict=True)
        assert result.attrs == attributes


def test_markers_that_the_result_cannot_hold_join_one_that_it_can():
    stored, attributes = conventions.CASES["a list"]
    image = xr.DataArray(stored, dims=("y", "x"), attrs=attributes)
    result = tw.Transform(out_dtype="u2")(image)
    assert result.attrs == {"missing_value": 999}
    assert_array_equal(result == 999, np.isin(stored, attributes["missing_value"]))


def test_a_given_marker_is_stored_as_the_pixels_are():
    stored, attributes = conventions.CASES["unsigned"]
    result = tw.Transform("negative", nodata=200)(xr.DataArray(stored, attrs=attributes))
    assert result.attrs == {"_FillValue": -56, "_Unsigned": "true"}
    assert_array_equal(result == -56, stored == -56)


def test_markers_keep_their_declared_values_in_a_wider_type():
    attributes = {"missing_value": -999.9, "_FillValue": 1e20}
    image = xr.DataArray(np.float32([[-999.9, 1e20, 1, 2]]), attrs=attributes)
    assert tw.Transform(out_dtype="f8")(image)[0, :2].to_numpy().tolist() == [-999.9, 1e20]
