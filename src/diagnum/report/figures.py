"""Figures in files. matplotlib is an extra, and is used without pyplot, so no window or global state is involved."""

from __future__ import annotations

import io
import os
from typing import Any

from ..errors import InputError
from ..runtime.files import is_special, replacing

_FORMATS = ("png", "svg", "pdf")
_LONGEST_TITLE = 90


def _format_of(path: str | os.PathLike[str]) -> str:
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in _FORMATS:
        raise InputError(f"the plot's file name must end in .png, .svg or .pdf, unlike {os.fspath(path)!r}")
    return suffix


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Find what would stop the plot, before the work is done."""
    from importlib.util import find_spec

    _format_of(path)
    if not os.path.isdir(folder := os.path.dirname(path) or "."):
        raise InputError(f"cannot write the plot: there is no folder {folder!r}")
    needed = [path] * os.path.exists(path) + [os.path.dirname(os.path.realpath(path))] * (not is_special(path))
    if os.path.isdir(path) or not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"cannot write the plot to {os.fspath(path)!r}")
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib: pip install matplotlib")


def new_figure(function: str, size: tuple[float, float]) -> Any:
    """A figure with the function as its title, which matplotlib is told not to read as mathematics."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    shown = function if len(function) <= _LONGEST_TITLE else function[:_LONGEST_TITLE] + "…"
    figure.suptitle(shown if "=" in shown.partition("{")[0] or ":" in shown else f"F = {shown}", parse_math=False)
    return figure


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    """A failure to draw or to write leaves an older file as it was."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format=_format_of(path), dpi=130)
    try:
        with replacing(path) as file:
            file.write(drawn.getvalue())
    except OSError as error:
        raise InputError(f"cannot write the plot to {os.fspath(path)!r}: {error.strerror}") from None
