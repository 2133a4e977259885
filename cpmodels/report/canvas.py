"""Matplotlib figures that look the same whatever the user's settings, and in any thread."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal

from matplotlib import font_manager, style
from matplotlib.figure import Figure

from cpmodels.report.chart import GRID, INK, MUTED

DOTS_PER_INCH = 130
# Matplotlib's own font has no Chinese, Japanese, Korean, Thai or Indic letters.
_FALLBACK_FONTS = (
    "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI",
    "Leelawadee UI", "Arial Unicode MS", "Noto Sans Devanagari", "Noto Sans Thai",
)  # fmt: skip
# Matplotlib's settings and fonts are shared by the whole process.
_LOCK = threading.RLock()


@contextmanager
def drawing(width: float, height: float) -> Iterator[Figure]:
    """A figure of this size in inches, on which `$x$` is text. Call `to_bytes` before leaving."""
    with _LOCK, style.context(["default", _settings()]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support")
        yield Figure(figsize=(width, height), dpi=DOTS_PER_INCH)


def to_bytes(figure: Figure, format: Literal["svg", "png"]) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, metadata={"Date": None} if format == "svg" else None)
    return buffer.getvalue()


@cache
def _settings() -> dict[str, Any]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "text.parse_math": False,
        "text.color": INK,
        "font.family": [
            "DejaVu Sans",
            *(name for name in _FALLBACK_FONTS if name in installed),
            "sans-serif",
        ],
        "font.size": 9,
        "axes.edgecolor": GRID,
        "axes.labelcolor": MUTED,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "grid.color": GRID,
        "hatch.linewidth": 0.8,
        "svg.fonttype": "none",
        "svg.hashsalt": "cpmodels",
    }
