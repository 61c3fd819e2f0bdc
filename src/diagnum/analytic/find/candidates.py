"""Critical points of any sign, by Newton's method from many starts, and a look at whether they are minimal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ...algebra.graph import Node
from ...algebra.walks import rename, variables_of
from ...runtime.budget import checkpoint
from ..symbolic.guards import Guard
from .floats import OnArrays, are_clear

MOST_VARIABLES = 8
_STARTS = 240
_STEPS = 40
_H = 1e-4
_SAME = 1e-5
_MOST_SCREENED = 60
Candidate = tuple[Node, np.ndarray]  # a guard, and the logarithms of a point


def circle(count: int) -> np.ndarray:
    return 2j * np.pi * (np.arange(count) + 0.37) / count


def first_failure(guards: Sequence[Guard], dimension: int) -> float | None:
    """About the logarithm of the least t at which a guard fails on the disc t·(1, …, 1)."""
    scales = np.arange(-40.0, 41.0)
    for _ in range(3):
        clear = are_clear(guards, OnArrays([scales[:, None] + circle(64)] * dimension))
        if clear.all():
            return None
        last = int(np.argmin(clear))
        scales = np.linspace(scales[max(last - 1, 0)], scales[last], 9)
    return float(scales[0])


def _newton_step(guard: Node, points: np.ndarray, direction: np.ndarray) -> np.ndarray:
    size = len(direction)
    units, pairs = np.eye(size), list(combinations(range(size), 2))
    offsets = np.array([*units, *(units[i] + units[j] for i, j in pairs)]) * _H
    stencil = points[:, None, :] + np.concatenate([np.zeros((1, size)), offsets, -offsets])
    values = OnArrays(list(np.moveaxis(stencil, -1, 0))).array(guard)
    centre, ahead, behind = values[:, :1], values[:, 1 : 1 + len(offsets)], values[:, 1 + len(offsets) :]
    slopes, bends = (ahead - behind)[:, :size] / (2 * _H), (ahead + behind - 2 * centre) / _H**2
    curves = bends[:, :size, None] * units
    for place, (i, j) in enumerate(pairs, size):
        curves[:, i, j] = curves[:, j, i] = (bends[:, place] - bends[:, i] - bends[:, j]) / 2
    across = units[1:] - np.outer(direction[1:] / direction[0], units[0])  # what is orthogonal to the direction
    residual = np.concatenate([centre, slopes @ across.T], axis=1)
    jacobian = np.concatenate([slopes[:, None, :], across @ curves], axis=1)
    determinants = np.linalg.det(jacobian)
    jacobian[is_bad := ~np.isfinite(determinants) | (determinants == 0)] = units
    residual[is_bad] = np.nan
    return np.linalg.solve(jacobian, residual[..., None])[..., 0]


def _solutions(guard: Node, points: np.ndarray, direction: np.ndarray) -> Iterator[np.ndarray]:
    for _ in range(_STEPS):
        checkpoint("looking for critical points")
        step = _newton_step(guard, points, direction)
        sizes = abs(step).max(axis=1)
        points = points - step / np.maximum(1, 2 * sizes)[:, None]
        yield from points[sizes < 1e-7]
        if not len(points := points[sizes >= 1e-7]):
            return


def is_same(left: np.ndarray, right: np.ndarray) -> bool:
    return bool(abs(np.exp(left - right) - 1).max() < _SAME)


def zeros_inside(guard: Node, scale: float) -> np.ndarray:
    """The logarithms of zeros of a function of one variable, up to the given real part."""
    starts = (scale - np.geomspace(0.01, 8, 12)[:, None] + circle(24)).reshape(-1, 1)
    found = np.array(list(_solutions(rename(guard, dict.fromkeys(variables_of(guard), 0)), starts, np.ones(1)))).ravel()
    return found[found.real < scale]


def critical_points(guards: Sequence[Guard], direction: Sequence[int], seed: int) -> list[Candidate]:
    size, random = len(direction), np.random.default_rng(seed)
    scale = first_failure(guards, size) or 0.0
    spreads = np.repeat([0.02, 0.4, 1.5], _STARTS // 3)[:, None]
    starts = scale - 0.02 + spreads * random.normal(size=(_STARTS, size)) + 2j * np.pi * random.random((_STARTS, size))
    starts[::8] = starts[::8].real + 1j * np.pi * random.integers(2, size=starts[::8].shape)
    starts[::16] = starts[::16].real
    found: dict[tuple[Node, bytes], np.ndarray] = {}
    for guard in (guard.node for guard in guards if len(variables_of(guard.node)) == size):
        for point in _solutions(guard, starts, np.array([float(entry) for entry in direction])):
            label = np.round(np.array([point.real, np.cos(point.imag), np.sin(point.imag)]), 5) + 0.0
            found.setdefault((guard, label.tobytes()), point)
    return sorted(((guard, point) for (guard, _), point in found.items()), key=lambda pair: pair[1].real.sum())


def _looks_minimal(guards: Sequence[Guard], radii: np.ndarray, seed: int) -> bool:
    size = len(radii)
    turns = 2j * np.pi * np.random.default_rng(seed).random((size, 1 if size == 1 else 24 * 2 ** min(size, 5), 1))
    turns[:, 0] = 0
    return bool(are_clear(guards, OnArrays(list(radii[:, None, None] - 0.01 + turns + circle(256)))).all())


def minimal_groups(guards: Sequence[Guard], points: Sequence[Candidate], seed: int) -> Iterator[list[Candidate]]:
    """Points with the same radii, inside which nothing was found."""
    for _ in range(_MOST_SCREENED):
        if not points:
            return
        checkpoint("screening critical points")
        radii = points[0][1].real
        is_alike = [abs(point.real - radii).max() < 1e-7 for _, point in points]
        if _looks_minimal(guards, radii, seed):
            yield [pair for pair, flag in zip(points, is_alike, strict=True) if flag]
        points = [pair for pair, flag in zip(points, is_alike, strict=True) if not flag]
