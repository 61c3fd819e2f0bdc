"""A proved bound on the growth rate, from a polydisk that floats choose near the edge of the domain of convergence."""

from __future__ import annotations

import numpy as np
from flint import arb

from ...numbers.growth import growth_bound
from ..prove.denominator import TorusProver
from ..prove.torus import MOST_RANK
from .candidates import Pool
from .screening import Screen, trial_angles

_MARGINS = (1e-3, 1e-2, 0.05, 0.25, 1.0, 4.0)
_MOST_TRIALS = 80  # for each degree of freedom
_RESOLUTION = 2e-4


def _to_the_edge(screen: Screen, log_radii: np.ndarray, angles: np.ndarray, low: float, high: float) -> np.ndarray:
    """Move all the radii by one factor, to where the first zero appears."""
    while high - low > _RESOLUTION:
        middle = (low + high) / 2
        low, high = (low, middle) if screen.has_zero_towards(log_radii + middle + 1j * angles).any() else (middle, high)
    return log_radii + low


def proved_growth_bound(pool: Pool, prover: TorusProver, most_work: int) -> str | None:
    screen, direction = pool.screen, np.array(pool.direction, float)
    angles = trial_angles(np.zeros(len(direction)), min(256, screen.most_samples // 100), screen.random)
    starts = [candidate.log_radii for candidate in (pool.singular + pool.regular)[:4]] + [np.zeros(len(direction))]
    trials = _MOST_TRIALS * min(len(direction) - 1, 4)
    if len(direction) > MOST_RANK:  # only a positive form can prove the bound, so there is little to gain
        starts, trials = starts[:1], 10
    best = max(
        (_to_the_edge(screen, start, angles, -2048.0, 2048.0) for start in starts), key=lambda point: point @ direction
    )
    step = 0.5
    moves: list[np.ndarray] = []  # one that gains is repeated, and one that loses is tried backwards
    for _ in range(trials):
        if not moves:
            move = screen.random.normal(size=len(best))
            move -= move @ direction / direction.sum()  # so that it keeps the growth
            moves = [sign * move / np.abs(move).max() for sign in (1, -1)]
        trial = best + step * (move := moves.pop())
        if screen.has_zero_towards(trial + _RESOLUTION + 1j * angles).any():
            step = max(0.93 * step, 20 * _RESOLUTION)
        else:
            best, moves = _to_the_edge(screen, trial, angles, _RESOLUTION, 2 * step), [move]
            step = min(1.4 * step, 2.0)
    cautious = TorusProver(prover.diagonal, prover.forms, most_work)
    for margin in _MARGINS:
        radii = [arb(float(entry - margin)).exp().mid() for entry in best]
        if cautious.check_clear(range(len(pool.polynomials)), [radii]).proved:
            return growth_bound(radii, pool.direction)
    return None
