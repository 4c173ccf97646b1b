"""Plots, drawn by matplotlib straight to a file. Nothing else needs matplotlib."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from tupik.model.errors import InputError
from tupik.runtime.files import atomic

_FORMATS = "png", "svg", "pdf", "jpg", "jpeg", "webp", "eps"
_STYLE: Any = {
    "text.parse_math": False,  # a name with dollar signs is only a name
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.alpha": 0.3,
}


def check_plot(path: str | Path) -> None:
    """Refuse a plot that could not be saved, before any long work is done for it."""
    if find_spec("matplotlib") is None:
        raise InputError('a plot needs matplotlib: run pip install ".[plot]" in a clone of Tupik')
    if _format(path) not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in one of .{', .'.join(_FORMATS)}")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no such folder")


@contextmanager
def figure(path: str | Path, size: tuple[float, float] = (8, 4.5)) -> Iterator[Any]:
    """A matplotlib figure of `size` inches, saved to `path` in one piece if the block ends well.

    Text is never read as mathematics, so a logarithmic axis needs `plain_ticks`.
    """
    check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        drawing = Figure(figsize=size, dpi=150, layout="constrained")
        yield drawing
        with atomic(path) as temporary:
            drawing.savefig(temporary, format=_format(path))


def plain_ticks(axis: Any) -> None:
    """Label a logarithmic axis with ordinary numbers. Call it after setting the scale."""
    from matplotlib.ticker import NullFormatter

    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter(NullFormatter())


def _format(path: str | Path) -> str:
    return Path(path).suffix.lower().removeprefix(".")
