"""A proved bound on the growth rate, from a polydisk that floats choose near the edge of the domain of convergence."""

from __future__ import annotations

import numpy as np
from flint import arb

from ...numbers.growth import growth_bound
from ..prove.denominator import TorusProver
from .candidates import Pool
from .screening import Screen, trial_angles

_MARGINS = (1e-3, 1e-2, 0.05, 0.25, 1.0, 4.0)
_MOST_TRIALS = 60


def _to_the_edge(screen: Screen, log_radii: np.ndarray, angles: np.ndarray, reach: float) -> np.ndarray:
    """Move all the radii by one factor, to where the first zero appears."""
    low, high = -reach, reach
    while high - low > 2e-4:
        middle = (low + high) / 2
        low, high = (low, middle) if screen.has_zero_towards(log_radii + middle + 1j * angles).any() else (middle, high)
    return log_radii + low


def proved_growth_bound(pool: Pool, prover: TorusProver, most_work: int) -> str | None:
    screen, direction = pool.screen, np.array(pool.direction, float)
    angles = trial_angles(np.zeros(len(direction)), min(256, screen.most_samples // 100), screen.random)
    starts = [candidate.log_radii for candidate in (pool.singular + pool.regular)[:4]] + [np.zeros(len(direction))]
    best = max((_to_the_edge(screen, start, angles, 2048.0) for start in starts), key=lambda point: point @ direction)
    step = 0.5
    for _ in range(_MOST_TRIALS):
        move = screen.random.normal(size=len(best))
        trial = _to_the_edge(screen, best + step * move / np.abs(move).max(), angles, 1.01 * step)
        best, step = (trial, min(1.3 * step, 2.0)) if trial @ direction > best @ direction else (best, 0.88 * step)
    cautious = TorusProver(prover.diagonal, prover.forms, most_work)
    for margin in _MARGINS:
        radii = [arb(float(entry - margin)).exp().mid() for entry in best]
        if cautious.check_clear(range(len(pool.polynomials)), [radii]).proved:
            return growth_bound(radii, pool.direction)
    return None
