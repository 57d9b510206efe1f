"""Real images for the tests."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("TONEWRIGHT_DATA", ROOT.parent / "shared" / "data"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set TONEWRIGHT_DATA to the test images")


def data_files(*folders):
    """Every file in these folders of the optional test images, or none if they are absent."""
    return [path for folder in folders for path in sorted((DATA / folder).glob("*"))]
