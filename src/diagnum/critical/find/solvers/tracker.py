"""The embedded solver: all paths of the polyhedral homotopy in one batch, each with its own time and step."""

from __future__ import annotations

from collections import Counter

import numpy as np
from numpy import ndarray

from ....runtime.budget import checkpoint
from .endpoints import distinct, distinct_singular, first_copies, polish, settle, with_conjugates
from .homotopy import Homotopy
from .proposals import Outcome, Proposals
from .system import System
from .triangulation import Triangulation, triangulate

MOST_PATHS = 20_000
_MOST_WORK = 120_000_000  # paths times the cost of a point, in terms
_BATCH = 8192
_MOST_STEPS = 1500
_CONTRACTIONS = (0.04, 4e-3, 2e-4)  # the aim for the ratio of two Newton steps: at first, and when retracking
_RESTARTS = 2  # new homotopies, for paths that no care could follow


def triangulation_of(system: System, random: np.random.Generator, most_paths: int = MOST_PATHS) -> Triangulation:
    """Refuses if there would be too many paths."""
    cost = len(system.logs) + 8 * system.dimension**2
    return triangulate(system.exponents, random, min(most_paths, _MOST_WORK // cost))


def track_all(system: System, random: np.random.Generator, most_paths: int = MOST_PATHS) -> Proposals:
    # Once glibc has freed a large block, it keeps smaller ones in the heap instead of mapping each table afresh.
    np.empty(24 << 20, dtype=np.uint8)
    regular = singular = np.empty((0, system.dimension), dtype=complex)
    attempts = []
    for _ in range(1 + _RESTARTS):
        ends, outcomes = _track_with_retries(Homotopy(system, triangulation_of(system, random, most_paths), random))
        regular = with_conjugates(np.vstack([regular, ends[outcomes == Outcome.REGULAR]]))
        singular = distinct_singular(np.vstack([singular, ends[outcomes == Outcome.SINGULAR]]))
        attempts.append(Counter(outcomes.tolist()))
        if len(regular) >= len(ends) or not _lost(attempts[-1]):
            break
    return Proposals(
        system.log_points(distinct(regular)),
        system.log_points(singular),
        volume=len(ends),
        outcomes=dict(min(attempts, key=_lost)),
    )


def _lost(outcomes: Counter[Outcome]) -> int:
    return outcomes[Outcome.FAILED] + outcomes[Outcome.MERGED]


def _track_with_retries(homotopy: Homotopy) -> tuple[ndarray, ndarray]:
    """The end and the outcome of every path. Failed paths, and all that share an end, go again with shorter steps."""
    starts, times = homotopy.starts()
    ends, outcomes = starts.copy(), np.empty(len(starts), dtype=object)
    pending = np.arange(len(starts))
    for contraction in _CONTRACTIONS:
        for first in range(0, len(pending), _BATCH):
            paths = pending[first : first + _BATCH]
            progress = first / len(pending), len(paths) / len(pending)
            stops = _follow(homotopy, starts[paths], times[paths], contraction, progress)
            ends[paths], outcomes[paths] = _judge(homotopy, *stops)
        regular = np.flatnonzero((outcomes == Outcome.REGULAR) | (outcomes == Outcome.MERGED))
        firsts = regular[first_copies(ends[regular])]
        repeated = firsts != regular
        outcomes[regular], outcomes[regular[repeated]] = Outcome.REGULAR, Outcome.MERGED
        doubtful = (outcomes == Outcome.FAILED) | (outcomes == Outcome.MERGED)
        doubtful[firsts[repeated]] = True
        pending = np.flatnonzero(doubtful)
        if not len(pending):
            break
    return ends, outcomes


def _follow(
    homotopy: Homotopy, points: ndarray, times: ndarray, contraction: float, progress: tuple[float, float]
) -> tuple[ndarray, ndarray, ndarray]:
    """Where, when and at what velocity each path stopped.

    A step extrapolates the cubic through the last two points and velocities, and corrects it twice by Newton's method.
    """
    size = homotopy.system.size
    for _ in range(3):
        correction, velocities = homotopy.correct(points, times)
        points = points - correction
    stops = points.copy(), times.copy(), velocities.copy()
    paths, steps = np.arange(len(points)), -0.15 * times
    curve = np.stack([points, velocities, 0 * points, 0 * points])  # Taylor coefficients at the current time
    for _ in range(_MOST_STEPS):
        checkpoint("tracking paths", progress[0] + progress[1] * (1 - len(paths) / len(points)))
        h, later = steps[:, None], times + steps
        guess = curve[0] + h * (curve[1] + h * (curve[2] + h * curve[3]))
        first = homotopy.correct(guess, later)[0]
        second, velocities = homotopy.correct(guess - first, later)
        reached, error, remainder = guess - first - second, size(first), size(second)
        # The strain is 1 for a step of the ideal length, and grows as the length's fourth power.
        strain = np.maximum(np.where(remainder < 1e-7, 0, remainder / error), 0.1 * error) / contraction
        good = strain < 6

        slope = (reached - curve[0]) / h
        bend, twist = (2 * velocities + curve[1] - 3 * slope) / h, (velocities + curve[1] - 2 * slope) / (h * h)
        # A path with a regular end slows down as e^−x.
        speed = size(velocities)
        arrived = (speed < 0.05 * contraction) & (size(velocities * np.exp(h) - curve[1]) < 0.2 * size(curve[1]))
        arrived = good & (later > 2) & (arrived | (speed < 1e-8) & (later > homotopy.endgame))
        curve = np.where(good[:, None], np.array([reached, velocities, bend, twist]), curve)
        times = np.where(good, later, times)
        steps = steps * np.fmax(np.minimum(0.9 * strain**-0.25, np.where(good, 2.0, 0.55)), 0.3)
        steps = np.minimum(steps, 2 + np.abs(times) / 2)  # so that no step leaps over the turn near x = 0

        shortest = np.where(times > homotopy.endgame, 0.2 * contraction, 1e-7)
        over = arrived | (steps < shortest) | (times > homotopy.last_time)
        if over.any():
            for record, values in zip(stops, (curve[0], times, curve[1]), strict=True):
                record[paths[over]] = values[over]
            paths, times, steps, curve = paths[~over], times[~over], steps[~over], curve[:, ~over]
            if not len(paths):
                break
    return stops


def _judge(homotopy: Homotopy, points: ndarray, times: ndarray, velocities: ndarray) -> tuple[ndarray, ndarray]:
    system = homotopy.system
    speeds = system.size(velocities)
    slow, late = (speeds < 0.1) & (times > 2), times > homotopy.endgame
    outcomes = np.empty(len(points), dtype=object)
    outcomes[:] = Outcome.FAILED
    outcomes[late & ~slow] = Outcome.DIVERGED
    ends, regular = polish(system, points + velocities * slow[:, None])
    regular &= slow
    outcomes[regular] = Outcome.REGULAR
    if len(rest := np.flatnonzero(slow & ~regular)):
        ends[rest], solved = settle(system, points[rest] + velocities[rest])
        outcomes[rest[solved]] = Outcome.SINGULAR
    return ends, outcomes
