"""Showing the name of a file, and the progress on it, in a terminal."""

import re
from typing import Any

# They would steer the terminal, break the line, or turn the text around.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def escaped(text: str) -> str:
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def progress_bar(title: str, total: int, **options: Any) -> Any:
    """None if tqdm is not installed."""
    try:
        from tqdm import tqdm
    except ImportError:
        return None
    return tqdm(desc=escaped(title), total=total, leave=False, **options)
