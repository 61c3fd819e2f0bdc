"""The cheap first guess: a few dozen damped Newton starts near the boundary of the domain of convergence."""

from __future__ import annotations

import numpy as np
from numpy import ndarray

from ....runtime.budget import checkpoint
from .endpoints import distinct, distinct_singular, polish, settle, with_conjugates
from .proposals import Proposals
from .system import System, newton_steps, solve

_REAL_STARTS, _COMPLEX_STARTS, _ALIGNED_STARTS = 16, 20, 8
_ROUNDS = 14
_LONGEST_STEP = 2.0


def guess(system: System, random: np.random.Generator) -> Proposals:
    points = _starts(system, random)
    sizes, moving = np.full(len(points), np.inf), np.arange(len(points))
    for _ in range(_ROUNDS):
        checkpoint("guessing critical points")
        steps = newton_steps(system, points[moving])
        sizes[moving] = size = system.size(steps)
        points[moving] -= steps / np.maximum(1, size / _LONGEST_STEP)[:, None]
        moving = moving[size > 1e-6]
        if not len(moving):
            break
    ends, regular = polish(system, distinct(points[sizes < 1e-2], 1e-6), rounds=4)
    singular = ends[~regular]
    if len(singular):
        singular, solved = settle(system, distinct_singular(singular), rounds=16)
        singular = distinct_singular(singular[solved])
        singular = singular[~polish(system, singular, rounds=1)[1]]
    return Proposals(system.log_points(with_conjugates(ends[regular])), system.log_points(singular))


def _starts(system: System, random: np.random.Generator) -> ndarray:
    """Minimal points lie on the majorant's boundary if the signs allow, and otherwise somewhat beyond it."""
    d = system.dimension
    if 2**d <= _REAL_STARTS:
        signs = np.arange(_REAL_STARTS)[:, None] >> np.arange(d) & 1
    else:
        signs = random.integers(2, size=(_REAL_STARTS, d))
    # These signs make the linear terms pull together against the constant one.
    degrees = system.exponents.sum(axis=1)
    together = (system.signs == system.signs[degrees.argmin()])[degrees == 1] @ system.exponents[degrees == 1]
    aligned = together + np.linspace(0, 1, _ALIGNED_STARTS)[:, None] ** 2
    scattered = random.uniform(-1, 1, (_COMPLEX_STARTS, d))
    scattered[::2] = together + scattered[::2] / 3
    turns = np.vstack([together, np.zeros(d), together, np.zeros(d), aligned, signs, scattered])
    outward = random.uniform(0, 0.8, (len(turns), 1)) + random.normal(0, 0.15, turns.shape)
    outward[:2] = 0
    return _majorant_point(system) + outward / np.sqrt(system.widths) + 1j * np.pi * turns


def _majorant_point(system: System) -> ndarray:
    """Roughly, the positive critical point of |constant term| − Σ |other terms|.

    Variables whose entry of the direction is zero, such as multipliers, are held at their natural scale.
    """
    free = system.direction > 0
    point = np.zeros(system.dimension)
    exponents = system.exponents[:, free]
    degrees = exponents.sum(axis=1)
    lowest = degrees == degrees.min()
    if lowest.all():
        return point
    logs = system.logs[~lowest] - system.logs[lowest].max()
    exponents, degrees = exponents[~lowest], degrees[~lowest] - degrees.min()
    wanted, count = np.log(system.direction[free]), free.sum()
    current = np.full(count, -(logs / degrees).max())
    matrix, errors = np.zeros((1, count + 1, count + 1)), np.zeros((1, count + 1, 1))
    matrix[0, :count, count] = -1
    least = np.inf
    # Newton's method on the logarithms of the equations, which are nearly linear however lopsided the direction is.
    for _ in range(20):
        sizes = logs + exponents @ current
        terms = np.exp(np.maximum(sizes - sizes.max(), -690))
        total, slopes = terms.sum(), terms @ exponents + 1e-300
        matrix[0, :count, :count] = (exponents.T * terms) @ exponents / slopes[:, None] + 1e-3 * np.eye(count)
        matrix[0, count, :count] = slopes / total
        errors[0, :count, 0], errors[0, count] = np.log(slopes) - wanted, sizes.max() + np.log(total)
        error = np.ptp(errors[0, :count]) + abs(errors[0, count, 0])
        if error < 0.95 * least:
            least, point[free] = error, current
        if not error > 0.03:
            break
        step = solve(matrix, errors)[0, :count, 0]
        current = current - step / max(1, np.abs(step).max() / (1 + error))
    return point
