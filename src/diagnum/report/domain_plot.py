"""Critical points against the boundary of the domain of convergence, in two variables. It is drawn in floats."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb, arb, fmpq_mpoly

from ..algebra.polynomials import TooLargeToExpand, expand, exponents_of
from ..errors import InputError, Reason, Refusal
from ..numbers.precision import working_precision
from ..problem import Problem
from .figures import check_plot_path, new_figure

_RADII, _ANGLES = 260, 121
_MOST_DEGREE = 24
_MARGIN = 0.7  # in decades


def check_domain_plot(problem: Problem, path: str | os.PathLike[str]) -> list[fmpq_mpoly]:
    """The factors of the denominator, if the plot can be drawn."""
    check_plot_path(path)
    if not problem.function.is_rational:
        raise Refusal(Reason.NOT_APPLICABLE, "Critical points are listed and drawn only for a rational function.")
    if len(problem.variables) != 2:
        raise InputError(f"the plot of the domain needs two variables, not {len(problem.variables)}")
    try:
        factors = [factor for factor, _ in expand(problem.function, 2).factors]
    except TooLargeToExpand:
        raise InputError("the function is too large to expand for a plot") from None
    if any(max(factor.degrees()) > _MOST_DEGREE for factor in factors):
        raise InputError(f"the plot of the domain needs factors of degree at most {_MOST_DEGREE} in each variable")
    return factors


def _log10(value: Any) -> float:
    with working_precision(64):
        return float(abs(value).log_base(10))


def _root_sizes(by_degree: np.ndarray) -> np.ndarray:
    """log₁₀ of the moduli of the roots of each polynomial along the last axis, least first; inf for missing ones."""
    degree = by_degree.shape[-1] - 1
    if degree == 0:
        return np.full(by_degree.shape, np.inf)
    # The reciprocals are the eigenvalues, so that the small roots, which bound the domain, come out best.
    companion = np.zeros((*by_degree.shape[:-1], degree, degree), complex)
    companion[..., 0, :] = np.nan_to_num(-by_degree[..., 1:] / by_degree[..., :1], posinf=1e100, neginf=-1e100)
    companion[..., np.arange(1, degree), np.arange(degree - 1)] = 1
    return np.sort(-np.log10(np.abs(np.linalg.eigvals(companion))), axis=-1)


def slices(factor: fmpq_mpoly, sizes: np.ndarray, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """For each log₁₀|x|, the least and greatest log₁₀|y| on each sheet of the zeros; and the first zero on y = 0."""
    exponents = np.array(exponents_of(factor))
    logarithms = np.array([_log10(arb(c)) for c in factor.coeffs()]) + exponents @ centre
    grid = np.zeros(exponents.max(axis=0) + 1)
    grid[tuple(exponents.T)] = [1 if c > 0 else -1 for c in factor.coeffs()] * 10 ** (logarithms - logarithms.max())
    x = 10 ** (sizes - centre[0])[:, None] * np.exp(1j * np.linspace(0, np.pi, _ANGLES))
    with np.errstate(all="ignore"):
        sheets = _root_sizes(x[..., None] ** np.arange(len(grid)) @ grid) + centre[1]
        wall = _root_sizes(grid[:, 0])[0] + centre[0]
    return sheets.min(axis=1), sheets.max(axis=1), wall


def boundary(factors: Sequence[fmpq_mpoly], sizes: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """For each increasing log₁₀|x|, the log₁₀|y| up to which the series converges; -inf where it never does."""
    height = np.full(len(sizes), np.inf)
    for factor in factors:
        lows, _, wall = slices(factor, sizes, centre)
        # By the maximum principle the nearest root over a disc of x is found on its rim, as long as it is not 0.
        height = np.minimum(height, np.where(sizes < wall, lows[:, 0], -np.inf))
    return height


def _mark_points(axes: Any, places: np.ndarray, contributing: np.ndarray) -> None:
    if (~contributing).any():
        label = "other critical points" if contributing.any() else "critical points"
        axes.plot(*places[~contributing].T, "o", color="k", fillstyle="none", label=label)
    if contributing.any():
        axes.plot(*places[contributing].T, "*", color="tab:red", markersize=14, label="contributing points")


def _draw_logarithms(axes: Any, factors: list[fmpq_mpoly], places: np.ndarray, centre: np.ndarray) -> np.ndarray:
    low, high = np.vstack([places, centre]).min(axis=0) - _MARGIN, np.vstack([places, centre]).max(axis=0) + _MARGIN
    sizes = np.linspace(low[0], high[0], _RADII)
    label: str | None = "zeros of the denominator"
    for factor in factors:
        lows, highs, _ = slices(factor, sizes, centre)
        for sheet in zip(lows.T, highs.T, strict=True):
            axes.fill_between(sizes, *np.clip(sheet, low[1] - 1, high[1] + 1), color="0.82", label=label)
            label = None
    height = np.clip(boundary(factors, sizes, centre), low[1] - 1, high[1] + 1)
    axes.fill_between(sizes, low[1] - 1, height, color="tab:blue", alpha=0.2, label="domain of convergence")
    axes.plot(sizes, height, color="tab:blue")
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return np.array([low, high])


def domain_figure(
    problem: Problem, factors: list[fmpq_mpoly], points: Sequence[Sequence[acb]], contributes: Sequence[bool | None]
) -> Any:
    places = np.array([[_log10(entry) for entry in point] for point in points]).reshape(-1, 2)
    contributing = np.array(contributes, bool)
    weights = np.array([float(entry / max(problem.direction)) for entry in problem.direction])
    focus = places[contributing] if contributing.any() else places
    centre = focus[np.argmin(focus @ weights)] if len(focus) else np.zeros(2)

    figure = new_figure(problem.reading, (10, 5.4))
    near, whole = figure.subplots(1, 2)
    corners = _draw_logarithms(whole, factors, places, centre)
    _mark_points(whole, places, contributing)

    # Moduli too far from 1 for a float are drawn in units of a power of ten.
    units = np.where(np.abs(centre) > 4, np.floor(centre), 0)
    reach = 3 * 10 ** (centre - units)
    radii = np.linspace(0, reach[0], _RADII + 1)[1:] - reach[0] / _RADII * 0.999
    height = 10 ** np.minimum(
        boundary(factors, np.log10(radii) + units[0], centre) - units[1], centre[1] - units[1] + 1
    )
    near.fill_between(radii, 0, height, color="tab:blue", alpha=0.2)
    near.plot(radii, np.where(np.r_[True, height[:-1] > 0], height, np.nan), color="tab:blue")
    _mark_points(near, 10 ** np.minimum(places - units, 30), contributing)
    near.set(xlim=(0, reach[0]), ylim=(0, reach[1]))

    if contributing.any():
        run = np.linspace(-1, 1, 400)[:, None] * [weights[1], -weights[0]]
        style = {"color": "tab:red", "linestyle": "--", "linewidth": 1}
        direction = ", ".join(map(str, problem.direction))
        whole.plot(*(centre + run * 2 * np.ptp(corners)).T, label=f"equal height for a = ({direction})", **style)
        near.plot(*(10 ** (centre - units + 2 * run)).T, **style)
    for axis, name, unit in zip(("xlabel", "ylabel"), problem.variables, units, strict=True):
        near.set(**{axis: f"|{name}|" + (f" / 1e{unit:.0f}" if unit else "")})
        whole.set(**{axis: f"log₁₀ |{name}|"})
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure
