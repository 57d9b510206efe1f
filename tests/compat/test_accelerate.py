"""Switching `accelerate` on and off, and what a program can notice of it."""

import inspect
import io
import pickle
import platform
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import pytest
from PIL import Image, ImageEnhance, ImageOps
from skimage import data, exposure

import tonewright as tw
from tests.compat.images import assert_identical, on_x86
from tests.processes import needs_linux, python
from tonewright.compat import accelerate

GREY = data.camera()
PLACES = [
    (cv2, "equalizeHist"),
    (cv2.CLAHE, "apply"),
    (exposure, "equalize_hist"),
    (ImageOps, "equalize"),
    (ImageEnhance.Contrast, "enhance"),
]
PRELUDE = "import sys, numpy as np; from tonewright.compat import accelerate\n"
PRELUDE += "grey = np.random.default_rng(0).integers(9, 99, (200, 300), 'u1')\n"


@pytest.fixture(autouse=True)
def _one_opencv_thread():
    """With more, only larger images are served."""
    before = cv2.getNumThreads()
    cv2.setNumThreads(1)
    yield
    cv2.setNumThreads(before)


def in_use():
    return [getattr(owner, name) for owner, name in PLACES]


def printed(code, **environment):
    result = python(PRELUDE + textwrap.dedent(code), **environment)
    assert result.stderr == ""
    return result.stdout


def test_it_is_undone_when_the_last_one_is():
    before, finders = in_use(), [*sys.meta_path]
    with accelerate() as outer:
        during = in_use()
        assert not set(before) & set(during)
        inner = accelerate()
        cv2.equalizeHist(GREY)
        inner.undo()
        inner.undo()
        assert in_use() == during
        cv2.equalizeHist(GREY)
        kept = cv2.equalizeHist
    assert (in_use(), sys.meta_path) == (before, finders)
    assert "enhance" not in vars(ImageEnhance.Contrast)
    assert_identical(kept(GREY), cv2.equalizeHist(GREY))
    assert (inner.served, outer.served) == ({"cv2.equalizeHist": 1}, {"cv2.equalizeHist": 2})


def test_someone_elses_patch_outlasts_it(monkeypatch):
    monkeypatch.setattr(cv2, "LUT", cv2.LUT)  # so that the original comes back
    with accelerate():
        cv2.LUT = print
    assert cv2.LUT is print


def test_the_report():
    with accelerate() as acceleration:
        assert acceleration.report().startswith("None of the functions")
        cv2.equalizeHist(GREY)
        cv2.equalizeHist(cv2.UMat(GREY))
        ImageOps.invert(Image.fromarray(GREY))
    lines = "PIL.ImageOps.invert: served 1 of 1", "cv2.equalizeHist: served 1 of 2"
    assert acceleration.report() == "\n".join(lines)


def test_it_imports_nothing_and_serves_what_is_imported_later():
    found = printed("""
        acceleration = accelerate()
        print({"cv2", "skimage", "PIL", "torch", "kornia", "multiprocessing"} & {*sys.modules})
        import cv2
        from skimage.exposure import equalize_hist
        from PIL import Image, ImageOps
        cv2.equalizeHist(grey), equalize_hist(grey), ImageOps.equalize(Image.fromarray(grey))
        print(*sorted(acceleration.served), type(cv2.__loader__).__name__)
        acceleration.undo()
        print(cv2.equalizeHist, equalize_hist.__module__)
    """)
    assert found.splitlines() == [
        "set()",
        "PIL.ImageOps.equalize cv2.equalizeHist skimage.exposure.equalize_hist SourceFileLoader",
        "<built-in function equalizeHist> skimage.exposure.exposure",
    ]


@on_x86
def test_names_and_objects_from_before_are_served():
    found = printed("""
        from cv2 import createCLAHE, equalizeHist
        from skimage.exposure import adjust_gamma
        clahe = createCLAHE()
        with accelerate() as acceleration:
            equalizeHist(grey), adjust_gamma(grey, 2), clahe.apply(grey)
        print(*sorted(acceleration.served))
    """)
    assert found == "cv2.CLAHE.apply cv2.equalizeHist skimage.exposure.adjust_gamma\n"


def test_a_library_that_is_missing_or_strange_is_no_trouble(tmp_path):
    (tmp_path / "cv2.py").write_text("def equalizeHist(src): return 'mine'")
    found = printed(f"""
        sys.path.insert(0, {str(tmp_path)!r})
        sys.modules["PIL"] = None
        acceleration = accelerate()
        import cv2
        print(cv2.equalizeHist(grey), acceleration.report())
    """)
    assert found == "mine cv2: left alone, since this version has no place for ours\n"


def test_stand_ins_look_like_the_originals():
    originals = [cv2.equalizeHist, exposure.equalize_hist, ImageOps.equalize]
    with accelerate():
        stand_ins = [cv2.equalizeHist, exposure.equalize_hist, ImageOps.equalize]
        for original, stand_in in zip(originals, stand_ins, strict=True):
            assert (stand_in.__name__, stand_in.__doc__) == (original.__name__, original.__doc__)
            assert pickle.loads(pickle.dumps(stand_in)) is stand_in
            assert pickle.loads(pickle.dumps(original)) is original
        assert inspect.signature(stand_ins[1]) == inspect.signature(originals[1])
        stored = pickle.dumps(stand_ins)
    assert pickle.loads(stored) == originals
    assert b"tonewright" not in stored + pickle.dumps(originals)


def test_a_build_with_other_pixels_is_left_alone(monkeypatch):
    original = cv2.equalizeHist
    monkeypatch.setattr(cv2, "equalizeHist", lambda src: original(src) | 1)
    with accelerate() as acceleration:
        assert_identical(cv2.equalizeHist(GREY), original(GREY) | 1)
    assert acceleration.served == {}
    assert "served 0 of 1; left alone, since this build computes otherwise" in acceleration.report()


@on_x86
def test_an_opencv_that_does_not_fuse_is_left_alone():
    code = """
        import cv2
        with accelerate() as acceleration:
            cv2.convertScaleAbs(grey), cv2.normalize(grey, None, 0, 255, 32), cv2.equalizeHist(grey)
        print(*sorted(acceleration.served))
    """
    assert printed(code) == "cv2.convertScaleAbs cv2.equalizeHist cv2.normalize\n"
    unfused = python(PRELUDE + textwrap.dedent(code), OPENCV_CPU_DISABLE="AVX2,FMA3,AVX512-SKX")
    assert unfused.stdout == "cv2.equalizeHist\n"


def test_a_pillow_that_fuses_is_left_alone(monkeypatch):
    def fused(self, factor):
        start, end = (np.asarray(each, float) for each in (self.degenerate, self.image))
        blended = np.float32(start + float(np.float32(factor)) * (end - start))
        return self.degenerate._new(Image.fromarray(blended.clip(0, 255).astype("u1")).im)

    monkeypatch.setattr(ImageEnhance._Enhance, "enhance", fused)
    with accelerate() as acceleration:
        ImageEnhance.Contrast(Image.fromarray(GREY)).enhance(1.3)
    assert acceleration.served == {}


def test_where_the_original_wraps_it_still_does():
    deep = np.tile(GREY.astype("u2") * 257, (2, 2))
    expected = exposure.adjust_gamma(deep, 1, 1.5)
    with accelerate():
        assert_identical(exposure.adjust_gamma(deep, 1, 1.5), expected)
    assert not np.array_equal(tw.compat.skimage.adjust_gamma(deep, 1, 1.5), expected)


@needs_linux
@pytest.mark.parametrize(("limit", "more"), [(1, 0), (2, 1)])
def test_it_keeps_to_the_librarys_threads(limit, more):
    code = f"""
        import os, cv2
        from skimage import exposure
        count = lambda: len(os.listdir("/proc/self/task"))
        large = np.tile(grey, (8, 8))
        cv2.setNumThreads({limit})
        cv2.equalizeHist(large), exposure.equalize_hist(grey)
        before = count()
        with accelerate() as acceleration:
            cv2.equalizeHist(large), exposure.equalize_hist(large)
        print(count() - before, len(acceleration.served))
    """
    assert printed(code, TONEWRIGHT_THREADS="8") == f"{more} 2\n"


def test_threads_may_make_the_first_call_together(monkeypatch):
    original = cv2.equalizeHist
    monkeypatch.setattr(cv2, "equalizeHist", lambda src: original(src))  # not yet checked
    with accelerate() as acceleration, ThreadPoolExecutor(8) as pool:
        for result in pool.map(cv2.equalizeHist, [GREY] * 200):
            assert_identical(result, original(GREY))
    assert acceleration.served["cv2.equalizeHist"] > 0


def test_albumentations(monkeypatch):
    monkeypatch.setenv("NO_ALBUMENTATIONS_UPDATE", "1")
    library = pytest.importorskip("albumentations")

    def results():
        steps = [library.CLAHE(), library.Equalize(), library.Equalize(mode="pil")]
        steps += [library.AutoContrast(), library.RandomGamma(), library.RandomBrightnessContrast()]
        steps += [library.Normalize(normalization="min_max")]
        pipeline = library.Compose(steps, seed=0)
        return [pipeline(image=each)["image"] for each in (data.chelsea(), GREY) * 15]

    expected = results()
    with accelerate() as acceleration:
        for found, wanted in zip(results(), expected, strict=True):
            assert_identical(found, wanted)
    assert {"cv2.equalizeHist", "cv2.calcHist"} <= acceleration.served.keys()
    assert ("cv2.CLAHE.apply" in acceleration.served) == (platform.machine() == "x86_64")


PROGRAM = """
import multiprocessing, sys
import cv2, numpy as np

def is_accelerated(_):
    cv2.equalizeHist(np.eye(99, dtype="u1"))
    return hasattr(cv2.equalizeHist, "__wrapped__")

if __name__ == "__main__":
    import neighbour
    print(sys.argv[1:], sys.modules[__name__].__file__ == __file__, is_accelerated(0))
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            assert pool.map(is_accelerated, [0]) == [True], method
    sys.exit(7)
"""


def run(*words, folder=None):
    command = [sys.executable, "-m", "tonewright.compat", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("is_module", [False, True])
def test_running_a_program_and_its_workers(tmp_path, is_module):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "neighbour.py").write_text("")
    words = ["-m", "program"] if is_module else [str(tmp_path / "program.py")]
    result = run("--report", *words, "--report", "-m", folder=tmp_path if is_module else None)
    assert result.stderr == "cv2.equalizeHist: served 1 of 1\n"
    assert (result.returncode, result.stdout) == (7, "['--report', '-m'] True True\n")


def test_running_a_folder(tmp_path):
    (tmp_path / "__main__.py").write_text("import sys; print(__name__, sys.argv[1:])")
    assert run(str(tmp_path), "x").stdout == "__main__ ['x']\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give a script"),
        (["-m"], "give a script"),
        (["--fast", "x.py"], "there is no option --fast"),
        (["absent.py"], "there is no file absent.py"),
        (["-m", "absent"], "No module named absent"),
    ],
)
def test_mistakes_on_the_command_line(words, message):
    result = run(*words)
    assert result.returncode != 0
    assert message in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    "call",
    [
        lambda image: ImageOps.invert(image),
        lambda image: ImageOps.equalize(Image.new("L", image.size), mask=image),
        lambda image: ImageEnhance.Brightness(image).enhance(1.2),
    ],
)
def test_a_broken_file_is_still_reported(call):
    Image.effect_noise((400, 400), 50).save(stored := io.BytesIO(), "PNG")
    broken = bytearray(stored.getvalue())
    broken[200:600] = b"\xff" * 400
    with accelerate(), pytest.raises(OSError, match="data stream"):
        call(Image.open(io.BytesIO(broken)))


def test_opencvs_functions_do_not_become_methods():
    image = np.random.default_rng(0).integers(0, 99, (99, 99), np.uint8)
    expected = cv2.equalizeHist(image)
    with accelerate() as acceleration:
        holder = type("Holder", (), {"call": cv2.equalizeHist})()
        assert np.array_equal(pickle.loads(pickle.dumps(holder.call))(image), expected)
        with pytest.raises(cv2.error):
            cv2.equalizeHist(image, np.zeros(image.shape, complex))
    assert acceleration.served == {"cv2.equalizeHist": 1}
