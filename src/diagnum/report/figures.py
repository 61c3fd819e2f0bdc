"""Figures in files. matplotlib is an extra, and is used without pyplot, so no window or global state is involved."""

from __future__ import annotations

import io
import os
from typing import Any

from ..errors import InputError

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
    if os.path.isdir(path) or not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"cannot write the plot to {os.fspath(path)!r}")
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib: pip install matplotlib")


def new_figure(function: str, size: tuple[float, float]) -> Any:
    """A figure with the function as its title, which matplotlib is told not to read as mathematics."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    shown = function if len(function) <= _LONGEST_TITLE else function[:_LONGEST_TITLE] + "…"
    figure.suptitle(f"F = {shown}", parse_math=False)
    return figure


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    drawn = io.BytesIO()  # so that a failure to draw leaves an older file as it was
    figure.savefig(drawn, format=_format_of(path), dpi=130)
    try:
        with open(path, "wb") as file:
            file.write(drawn.getvalue())
    except OSError as error:
        raise InputError(f"cannot write the plot to {os.fspath(path)!r}: {error.strerror}") from None
