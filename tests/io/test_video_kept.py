"""What a video keeps besides its pixels, and the notes on what it cannot keep."""

import struct
import zlib
from fractions import Fraction

import av
import numpy as np
import pytest
from av.codec.context import Flags

from tests.io.video_helpers import (
    FULL,
    PICTURE,
    TITLE,
    enhance,
    enhance_noting,
    frames,
    make,
    planes,
)

PHONE = {
    "com.apple.quicktime.make": "Apple",
    "com.apple.quicktime.location.ISO6709": "+48.8577+002.2950+035.000/",
    "title": TITLE,
}
HDR10 = (
    "log-level=none:max-cll=1000,400:"
    "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)"
)


def duration(path):
    with av.open(path) as file:
        return file.duration / av.time_base


def times(path):
    # AVI has no times of presentation, and PyAV's guesses are wrong where frames are uneven.
    stamp = "dts" if path.suffix == ".avi" else "pts"
    stamps = np.array([float(getattr(each, stamp) * each.time_base) for each in frames(path)])
    return 1000 * (stamps - stamps[0])


def assert_hdr10(path):
    data = frames(path)[0].side_data
    terms = struct.unpack_from("20i", bytes(data["MASTERING_DISPLAY_METADATA"]))
    expected = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329, 0.005, 1000]
    np.testing.assert_allclose(np.divide(terms[::2], terms[1::2]), expected, rtol=1e-6)
    assert struct.unpack("2I", bytes(data["CONTENT_LIGHT_LEVEL"])) == (1000, 400)


@pytest.mark.parametrize("title", [{}, {"title": "Wide "}])
@pytest.mark.parametrize("shape", [Fraction(2), Fraction(32, 27), Fraction(10, 11)])
@pytest.mark.parametrize(
    ("codec", "suffix"), [("libx264", ".webm"), ("libx264", ".mkv"), ("libvpx-vp9", ".mkv")]
)
def test_pixel_shape_in_matroska(tmp_path, codec, suffix, shape, title):
    plain = make(tmp_path / "plain.mp4", codec, sound="libopus", sample_aspect_ratio=shape)
    # The video is not the first track.
    with av.open(plain) as old, av.open(source := tmp_path / "in.mp4", "w") as new:
        streams = {i: new.add_stream_from_template(old.streams[i], opaque=True) for i in (1, 0)}
        streams[0].metadata.update(title)
        streams[0].codec_context.sample_aspect_ratio = shape
        for packet in filter(lambda packet: packet.size, old.demux()):
            packet.stream = streams[packet.stream.index]
            new.mux(packet)
    result, notes = enhance_noting(source, suffix)
    assert notes == []
    with av.open(result) as file:
        video = file.streams.video[0]
        assert video.sample_aspect_ratio == shape
        assert video.metadata.get("title") == title.get("title")
        assert len(list(file.decode(video))) == 12


def test_matroskas_checksum_covers_the_pixel_shape(tmp_path):
    source = make(tmp_path / "in.mp4", sample_aspect_ratio=Fraction(2))
    data = enhance(source, ".mkv").read_bytes()
    tracks = data.split(b"\x16\x54\xae\x6b", 2)[2]  # The first is in the table of contents.
    size, checksum = int.from_bytes(tracks[:2]) - 0x4000, tracks[2:8]
    assert checksum == b"\xbf\x84" + zlib.crc32(tracks[8 : 2 + size]).to_bytes(4, "little")


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".mkv", ".webm", ".avi", ".mts", ".3gp"])
@pytest.mark.parametrize("source_suffix", [".mp4", ".mkv"])
@pytest.mark.parametrize(
    ("starts", "last"), [([0, 40, 80, 120, 160, 200], 5000), ([0, 40, 80, 120, 160, 5160], 40)]
)
def test_a_held_frame(tmp_path, source_suffix, suffix, starts, last):
    source = make(tmp_path / f"in{source_suffix}", times=starts, last=last, max_b_frames=0)
    result = enhance(source, suffix)
    assert duration(source) == 5.2
    assert duration(result) == pytest.approx(5.2, abs=0.001)
    repeated = [5160] if last == 5000 and suffix in (".avi", ".mts") else []
    np.testing.assert_allclose(times(result), starts + repeated, atol=1e-6)


def test_the_last_frame_is_not_given_anothers_duration(tmp_path):
    source = make(tmp_path / "in.mp4", times=[0, 40, 80, 120, 3000, 3040, 3080], last=40)
    assert duration(enhance(source, ".mkv")) == duration(source) == 3.12


@pytest.mark.parametrize("source_suffix", [".mp4", ".mkv"])
def test_a_variable_rate_to_avi(tmp_path, source_suffix):
    starts = [*range(0, 2000, 40), *range(2000, 3000, 8)]
    source = make(tmp_path / f"in{source_suffix}", times=starts, last=8, max_b_frames=0)
    result, notes = enhance_noting(source, ".avi")
    np.testing.assert_allclose(times(result), starts, atol=1e-6)
    assert (duration(result), notes) == (3, [])


def test_times_that_avi_rounds_are_noted(tmp_path):
    starts = [40 * number + 7 * (number == 30) for number in range(50)]
    result, notes = enhance_noting(make(tmp_path / "in.mkv", times=starts), ".avi")
    np.testing.assert_allclose(times(result), range(0, 2000, 40), atol=1e-6)
    assert notes == ["its frames were moved in time by up to 0.007 seconds"]


@pytest.mark.parametrize(("suffix", "codec"), [(".mov", "libx264"), (".mp4", "libx265")])
def test_a_phones_tags(tmp_path, suffix, codec):
    options = {"movflags": "use_metadata_tags"}
    source = make(tmp_path / "in.mov", codec, metadata=PHONE, options=options)
    result, notes = enhance_noting(source, suffix)
    with av.open(result) as file:
        assert {name: file.metadata.get(name) for name in PHONE} == PHONE
        assert ";" not in file.metadata["major_brand"]
    assert notes == []


def test_a_date_that_is_both_in_the_header_and_a_tag(tmp_path):
    date = {"creation_time": "2020-01-02T03:04:05.000000Z"}
    source = make(tmp_path / "in.mov", metadata=date, options={"movflags": "use_metadata_tags"})
    with av.open(enhance(source, ".mkv")) as file:
        assert file.metadata["creation_time"] == date["creation_time"]


def test_ordinary_tags_stay_where_players_look(tmp_path):
    assert b"\xa9nam" in enhance(make(tmp_path / "in.mp4")).read_bytes()


@pytest.fixture
def hdr(tmp_path):
    return make(tmp_path / "hdr.mp4", "libx265", "yuv420p10le", settings={"x265-params": HDR10})


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".mkv", ".webm", ".mts", ".avi"])
def test_hdr10(hdr, suffix):
    result, notes = enhance_noting(hdr, suffix)
    assert_hdr10(result)
    assert not any("HDR10" in note for note in notes)


def test_hdr10_that_only_the_container_holds(hdr):
    vp9 = enhance(hdr, ".webm")
    assert_hdr10(enhance(vp9, ".mp4"))
    notes = enhance_noting(vp9, ".avi")[1]
    assert "its HDR10 mastering display was left out" in notes
    assert "its HDR10 light level was left out" in notes


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_a_mask_lands_where_a_player_shows_it(tmp_path, rotation, mirrored):
    def shown(plane):
        return np.rot90(plane, rotation // 90)[:, :: -1 if mirrored else 1]

    source = make(tmp_path / "in.mkv", "ffv1", rotation=rotation, mirrored=mirrored)
    mask = np.zeros(shown(PICTURE).shape, bool)
    mask[:20, :10] = True
    result, notes = enhance_noting(source, mask=mask)
    before, after = frames(source)[0], frames(result)[0]
    np.testing.assert_array_equal(shown(planes(after)[0] != PICTURE), mask)
    if rotation or mirrored:
        assert bytes(after.side_data["DISPLAYMATRIX"]) == bytes(before.side_data["DISPLAYMATRIX"])
    assert notes == []


@pytest.mark.parametrize(
    ("suffix", "notes"), [(".mp4", []), (".webm", ["its interlacing tag was left out"])]
)
def test_interlacing(tmp_path, suffix, notes):
    source = make(tmp_path / "in.mts", muxer="mpegts", flags=Flags.interlaced_dct)
    result, actual = enhance_noting(source, suffix)
    assert frames(source)[0].interlaced_frame
    assert (frames(result)[0].interlaced_frame, actual) == (not notes, notes)


@pytest.mark.parametrize(
    ("made", "note"),
    [
        ({"rotation": 90}, "its rotation or mirroring was left out"),
        ({"mirrored": True}, "its rotation or mirroring was left out"),
        ({"color_range": FULL}, "its range tag was left out"),
        ({"color_trc": 18}, "its transfer function tag was left out"),
        ({"metadata": {"MOOD": "calm"}}, "these tags were left out: MOOD"),
        (
            {"sound": "pcm_s16le", "sound_start": 250},
            "its audio stream 1 now starts 0.25 seconds too early",
        ),
    ],
)
def test_what_avi_has_no_place_for(tmp_path, made, note):
    source = make(tmp_path / "in.mkv", "ffv1", **made)
    assert enhance_noting(source, ".avi")[1] == [note]
    assert enhance_noting(source, ".mkv")[1] == []


def test_a_pixel_shape_that_is_lost_is_noted(tmp_path):
    source = make(tmp_path / "in.mp4", "libvpx-vp9", sample_aspect_ratio=Fraction(2))
    assert enhance_noting(source, ".avi")[1] == ["its pixel shape was left out"]


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".webm"])
def test_a_cover_is_kept_or_noted(tmp_path, suffix):
    plain, still = make(tmp_path / "plain.mp4"), make(tmp_path / "a.mov", "png", "rgb24", [0])
    with (
        av.open(plain) as video,
        av.open(still) as cover,
        av.open(tmp_path / "in.mp4", "w") as file,
    ):
        streams = [file.add_stream_from_template(each.streams[0]) for each in (video, cover)]
        streams[1].disposition = av.stream.Disposition.attached_pic
        for each, stream in zip((video, cover), streams, strict=True):
            for packet in filter(lambda packet: packet.size, each.demux()):
                packet.stream = stream
                file.mux(packet)
    result, notes = enhance_noting(tmp_path / "in.mp4", suffix)
    with av.open(result) as file:
        outcome = len(file.streams.video), notes
    assert outcome == ((2, []) if suffix == ".mp4" else (1, ["its cover picture was left out"]))
