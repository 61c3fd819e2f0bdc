"""A sweep as a picture: curves along a line of directions, or a coloured triangle for three variables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, fmpq_mat

from ..numbers.precision import working_precision
from ..numbers.rationals import as_fmpq
from .figures import new_figure
from .notation import abridged
from .sweep_rows import Row

_QUANTITIES = (("unit_growth", "growth^(1/Σa)"), ("constant", "constant"))
_WIDEST_RANGE = 4  # decades, beyond which the logarithm is drawn


def _values(balls: Sequence[arb | None], label: str) -> tuple[list[float], str]:
    """Floats, with nan for a gap, and their label."""
    with working_precision(64):
        sizes = [math.nan if ball is None or ball.contains(0) else float(abs(ball).log_base(10)) for ball in balls]
    known = [size for size in sizes if not math.isnan(size)]
    if known and (max(known) - min(known) > _WIDEST_RANGE or max(map(abs, known)) > 100):
        return sizes, f"log₁₀ |{label}|"
    return [math.nan if ball is None else float(ball) for ball in balls], label


def _shares(row: Row) -> list[Fraction]:
    total = sum(map(abs, row.direction))
    return [entry / total for entry in row.direction]


def _scale(row: Row) -> str:
    """What the row's constant multiplies, besides growth^n."""
    factorial = f"(n!)^({row.factorial_power})·" if row.factorial_power else ""
    return f"{factorial}n^({row.power})" + (f"·(log n)^{row.log_power}" if row.log_power else "")


def _series(key: str, row: Row) -> str | None:
    """Numbers that belong to different scales in n are not one curve. None is a growth rate that needs no caption."""
    if key == "constant":
        return f"of {_scale(row)}"
    return f"after (n!)^({row.factorial_power})" if row.factorial_power else None


def _curves(figure: Any, variables: Sequence[str], rows: Sequence[Row], is_a_line: bool) -> None:
    shares = [_shares(row) for row in rows]
    if is_a_line:
        moving = next((i for i in range(len(variables)) if len({share[i] for share in shares}) > 1), 0)
        rows = sorted(rows, key=lambda row: _shares(row)[moving])
        places, label = [float(_shares(row)[moving]) for row in rows], f"share of {variables[moving]} in the direction"
    else:
        places, label = [float(number) for number in range(1, len(rows) + 1)], "row"
    panels = figure.subplots(2, 1, sharex=True)
    for axes, (key, name) in zip(panels, _QUANTITIES, strict=True):
        values, name = _values([getattr(row, key) for row in rows], name)
        for caption in dict.fromkeys(_series(key, row) for row in rows if getattr(row, key) is not None):
            own = [v if _series(key, row) == caption else math.nan for v, row in zip(values, rows, strict=True)]
            axes.plot(places, own, marker="o", markersize=3.5, linestyle="-" if is_a_line else "", label=caption)
        unsure = [(x, y) for x, y, row in zip(places, values, rows, strict=True) if row.status == "conditional"]
        if unsure:
            axes.plot(*zip(*unsure, strict=True), "o", markersize=8, fillstyle="none", color="k", label="conditional")
        for number, place in enumerate(x for x, row in zip(places, rows, strict=True) if row.status == "refused"):
            axes.axvline(place, color="tab:red", linestyle=":", label=None if number else "refused")
        axes.set_ylabel(name)
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend()
    ends = " to ".join(f"({abridged([str(entry) for entry in row.direction])})" for row in (rows[0], rows[-1]))
    panels[1].set_xlabel(f"{label}, from a = {ends}")


def _triangles(figure: Any, variables: Sequence[str], rows: Sequence[Row]) -> None:
    height = math.sqrt(3) / 2
    places = [(float(b + c / 2), float(c) * height) for _, b, c in map(_shares, rows)]
    for axes, (key, name) in zip(figure.subplots(1, 2), _QUANTITIES, strict=True):
        values, name = _values([getattr(row, key) for row in rows], name)
        axes.plot([0, 1, 0.5, 0], [0, 0, height, 0], color="grey", linewidth=1)
        for corner, variable in zip([(-0.03, -0.04), (1.03, -0.04), (0.5, height + 0.04)], variables, strict=True):
            axes.text(*corner, variable, ha="center", va="center")
        dots = axes.scatter(*zip(*places, strict=True), c=values, s=min(250, 12_000 / len(rows)), marker="h")
        for status, style in (("refused", "rx"), ("conditional", "k.")):
            if marked := [place for place, row in zip(places, rows, strict=True) if row.status == status]:
                axes.plot(*zip(*marked, strict=True), style, label=status)
                axes.legend(loc="upper right")
        captions = dict.fromkeys(_series(key, row) for row in rows if getattr(row, key) is not None)
        shown = [caption or "with no factorial" for caption in captions] if any(captions) else []
        axes.set_title(" or\n".join(shown) if len(shown) <= 3 else "of several scales in n", fontsize="small")
        figure.colorbar(dots, ax=axes, label=name, shrink=0.75)
        axes.set_aspect("equal")
        axes.set_axis_off()


def sweep_figure(function: str, variables: Sequence[str], rows: Sequence[Row]) -> Any:
    is_a_line = fmpq_mat([[as_fmpq(entry) for entry in row.direction] for row in rows]).rank() <= 2
    if len(variables) == 3 and not is_a_line and all(min(row.direction) >= 0 for row in rows):
        figure = new_figure(function, (10, 4.6))
        _triangles(figure, variables, rows)
    else:
        figure = new_figure(function, (7.5, 6.5))
        _curves(figure, variables, rows, is_a_line)
    return figure
