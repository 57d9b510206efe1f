"""ImageJ's and OME's stacks of several channels, and what their descriptions say afterwards."""

from pathlib import Path

import numpy as np
import pytest
import tifffile

import tonewright as tw
from tests.cli.running import get
from tests.io.file_helpers import assert_same, noise

# Time, depth, channel, rows, columns. The second stain is dim.
STACK = noise((2, 3, 2, 8, 9), np.uint16) // np.uint16([1, 300])[:, None, None]


def write(name="a.tif", order="TZC", **flavour):
    axes = [*map("TZC".index, order), 3, 4]
    metadata = {"axes": order + "YX", **flavour.pop("metadata", {})}
    tifffile.imwrite(name, STACK.transpose(axes), photometric=1, metadata=metadata, **flavour)
    return axes


def by_stain(function):
    planes = (STACK[:, :, stain].reshape(6, 8, 9) for stain in (0, 1))
    return np.stack(
        [function(each, stain).reshape(2, 3, 8, 9) for stain, each in enumerate(planes)], 2
    )


EQUALIZED = by_stain(lambda planes, _: tw.equalize(planes, channel_axis=None))
FLAVOURS = [{"imagej": True}, {"imagej": True, "truncate": True}]
FLAVOURS += [{"ome": True, "order": order} for order in ("TZC", "CTZ", "TCZ")]


@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize("flags", ["", "--color channels", "--shared-curve"])
def test_each_channel_has_its_own_curve(shell, flavour, flags):
    axes = write(**flavour)
    shell(f"enhance a.tif -o b.tif -m equalize {flags}")
    assert_same(tifffile.imread("b.tif"), EQUALIZED.transpose(axes))


def test_linked_channels_share_one(shell):
    write(imagej=True)
    shell("enhance a.tif -o b.tif -m equalize --color linked")
    assert_same(get("b.tif"), tw.equalize(STACK.reshape(12, 8, 9), channel_axis=None))


def test_saved_curves_and_ranges_are_by_channel(shell):
    write(imagej=True)
    shell("fit a.tif -o c.json -m equalize")
    assert len(tw.load("c.json")) == 2
    shell("apply c.json a.tif -o b.tif")
    assert_same(tifffile.imread("b.tif"), EQUALIZED)
    shell("enhance a.tif -o c.tif -m gamma --gamma 2 --in-range 0,60000,0,200")
    ranges = (0, 60000), (0, 200)
    expected = by_stain(
        lambda planes, stain: tw.gamma(planes, 2, in_range=ranges[stain], channel_axis=None)
    )
    assert_same(tifffile.imread("c.tif"), expected)
    tifffile.imwrite("three.tif", STACK[0, :, 0], imagej=True, metadata={"axes": "CYX"})
    assert "a channel 3, but there are 2 curves" in shell.refuses("apply c.json three.tif -o d.tif")


@pytest.mark.parametrize("byteorder", "<>")
def test_imagej_ranges_go_and_labels_stay(shell, byteorder):
    labels = [f"plane {number}" for number in range(12)]
    colours = [np.tile(np.arange(256, dtype="u1"), (3, 1))] * 2
    metadata = {"Ranges": (0.0, 9.0, 0.0, 5.0), "Labels": labels, "LUTs": colours, "min": 3}
    write(imagej=True, byteorder=byteorder, metadata=metadata)
    shell("enhance a.tif -o b.tif")
    with tifffile.TiffFile("b.tif") as tiff:
        found = tiff.imagej_metadata
    assert (found["Labels"], len(found["LUTs"])) == (labels, 2)
    assert not {"Ranges", "min"} & found.keys()


def ome_set(*names):
    """One file for each channel, or one for both."""
    places = [(names[stain % len(names)], stain // len(names)) for stain in (0, 1)]
    links = "".join(
        f'<TiffData FirstC="{stain}" IFD="{page}" PlaneCount="1">'
        f'<UUID FileName="{name}">urn:uuid:{name}</UUID></TiffData>'
        for stain, (name, page) in enumerate(places)
    )
    for name in names:
        xml = (
            '<?xml version="1.0" encoding="UTF-8"?><OME xmlns="http://www.openmicroscopy.org/'
            f'Schemas/OME/2016-06" UUID="urn:uuid:{name}"><Image ID="Image:0"><Pixels ID="P:0" '
            'DimensionOrder="XYCZT" Type="uint16" SizeX="9" SizeY="8" SizeC="2" SizeZ="1" '
            f'SizeT="1" PhysicalSizeXUnit="µm">{links}</Pixels></Image></OME>'
        )
        planes = STACK[0, 0, [stain for stain in (0, 1) if places[stain][0] == name]]
        second = (271, 2, 0, "ImageJ=1.53\nspacing=2\nmin=4\n", True)
        tifffile.imwrite(name, planes, description=xml.encode(), metadata=None, extratags=[second])
        with tifffile.TiffFile(name) as tiff, Path(name).open("r+b") as file:
            file.seek(tiff.pages[0].tags[271].offset)
            file.write((270).to_bytes(2, "little"))  # tifffile writes only one description.


def test_an_ome_result_stands_for_itself(shell):
    ome_set("a.ome.tif")
    shell("enhance a.ome.tif -o b.ome.tif -m equalize --out-dtype uint8")
    with tifffile.TiffFile("b.ome.tif") as tiff:
        assert_same(tiff.asarray(), tw.equalize(STACK[0, 0], batch_axis=0, out_dtype="u1"))
        assert 'Type="uint8"' in tiff.ome_metadata
        assert "µm" in tiff.ome_metadata
        assert "a.ome.tif" not in tiff.ome_metadata
        assert tiff.pages[0].description1.split() == ["ImageJ=1.53", "spacing=2"]
    notes = shell.notes("enhance a.ome.tif -o c.ome.tif --out-dtype int64")
    assert notes == ["its OME description is left out, as OME has no int64"]


@pytest.mark.parametrize("flags", ["", "--shared-curve"])
def test_an_ome_set_stays_one_under_its_own_names(shell, flags):
    ome_set("a.ome.tif", "b.ome.tif")
    shell(f"enhance a.ome.tif b.ome.tif -o out -m equalize {flags}")
    assert_same(tifffile.imread("out/a.ome.tif"), tw.equalize(STACK[0, 0], batch_axis=0))
    (note,) = shell.notes("enhance b.ome.tif -o c.ome.tif -m equalize")
    assert "links to the other files" in note
    assert b".ome.tif" not in Path("c.ome.tif").read_bytes()
    assert_same(tifffile.imread("c.ome.tif")[1], tw.equalize(STACK[0, 0, 1]))
