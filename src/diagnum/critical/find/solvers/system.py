"""The critical equations in floats and logarithmic coordinates, for a whole batch of points at once.

With m_k = c_k·exp(A_k·u) the terms of J, every equation and every derivative is a fixed combination of the m_k. So a
batch costs one table of terms and one matrix product.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly
from numpy import ndarray

from ....algebra.polynomials import exponents_of
from ....errors import Reason, Refusal
from ...certify.batch_terms import MonomialTable, critical_weights
from .proposals import LogPoint

_MOST_WEIGHTS = 30_000_000
_CHUNK_ENTRIES = 1 << 15  # of the table of terms, so that it stays in the cache
_DIRECT_ENTRIES = 1500  # below this, calls cost more than complex exponentials


class Linearisation(NamedTuple):
    """One row for each point. Each equation is divided by the sum of the moduli of its terms."""

    jacobian: ndarray  # [point, equation, variable]
    sides: ndarray  # [point, equation, column]: the value, then one column for each of the `rates`
    centre: ndarray  # [point, ·]: the mean of the exponents and of the rates, weighted by the moduli of the terms


def _log_modulus(number: fmpq) -> float:
    return math.log(abs(int(number.p))) - math.log(int(number.q))


class System:
    """J = 0 and a_p·x_i·∂J/∂x_i = a_i·x_p·∂J/∂x_p, where a_p is the largest entry of the direction.

    The unknown is u = log x − `shift`, which brings the coefficients as near to each other as scaling can.
    """

    def __init__(self, polynomial: fmpq_mpoly, direction: Sequence[int]) -> None:
        self.dimension = len(direction)
        if len(polynomial) * (self.dimension + 2) ** 2 > _MOST_WEIGHTS:
            message = f"{len(polynomial):,} terms in {self.dimension:,} variables are too many for the solvers."
            raise Refusal(Reason.TOO_LARGE, message)
        exponents, coefficients = exponents_of(polynomial), polynomial.coeffs()
        largest = max(direction)
        self.pivot = list(direction).index(largest)
        self.direction = np.array([entry / largest for entry in direction])
        self.exponents = np.array(exponents, dtype=float)
        self.lifted = np.hstack([np.ones((len(exponents), 1)), self.exponents])
        self.widths = np.maximum(np.ptp(self.exponents, axis=0), 1)
        self.weights = np.array([[w / largest for w in row] for row in critical_weights(exponents, direction)])
        self.signs = np.array([1.0 if coefficient > 0 else -1.0 for coefficient in coefficients])
        logs = np.array([_log_modulus(coefficient) for coefficient in coefficients])
        fit = np.linalg.lstsq(self.lifted, logs, rcond=None)[0]
        self.shift = -fit[1:]
        self.logs = logs - self.lifted @ fit
        self.is_wide = np.ptp(self.logs) > 12
        # How small, as a logarithm, a term can be beside the largest and still shape a solution.
        self.depth = float(np.ptp(self.logs) - np.log(self.direction[self.direction > 0].min()))
        self.height = max(coefficient.height_bits() for coefficient in coefficients) * math.log(2)
        self._norm = self.widths / math.sqrt(self.dimension)
        self.table = MonomialTable(exponents)
        self.linearise = Evaluator(self)

    def size(self, steps: ndarray) -> ndarray:
        """About the largest relative change that each step makes in a ratio of two terms."""
        return np.abs(steps) @ self._norm

    def log_points(self, points: ndarray) -> list[LogPoint]:
        """Back in the caller's coordinates, by falling growth."""
        angles = principal(points.imag)
        angles[np.abs(angles) < 1e-13] = 0
        angles[np.abs(angles) > np.pi - 1e-13] = np.pi
        logs = points.real + self.shift + 1j * angles
        return list(map(tuple, logs[np.argsort(logs.real @ self.direction, kind="stable")].tolist()))


class Evaluator:
    """Values and derivatives of the system, or of a deformation of it.

    A deformation multiplies term k by exp(s·rates[0][k] + i·τ·rates[1][k]), and adds τ·tilt to the direction.
    """

    def __init__(self, system: System, rates: ndarray | None = None, tilt: ndarray | None = None) -> None:
        self.system = system
        self.tilt = np.zeros((system.dimension, 1)) if tilt is None else tilt[:, None]
        rows, columns = system.weights, system.lifted.T
        if rates is not None:
            rows, columns = np.vstack([rows, system.exponents[:, system.pivot]]), np.vstack([columns, rates])
            self.turning = np.flatnonzero(rates[1])
            self.angles = 1j * rates[1, self.turning, None]
        self.shape = len(rows), len(columns)
        self.columns = columns * system.signs
        self.products = (rows[:, None] * self.columns).reshape(-1, len(system.logs))
        self.moduli = np.vstack([np.abs(rows), columns[1:]])
        self.affine = columns[: system.dimension + 2].T.copy()
        self.affine[:, 0] = system.logs
        self.sides = np.array([0, *range(system.dimension + 1, len(columns))])
        self.chunk = max(16, _CHUNK_ENTRIES // len(system.logs))

    def __call__(self, points: ndarray, s: ndarray | None = None, tau: ndarray | None = None) -> Linearisation:
        if len(points) <= self.chunk:
            return self._linearise(points, s, tau)
        parts = [
            self._linearise(*(None if data is None else data[first : first + self.chunk] for data in (points, s, tau)))
            for first in range(0, len(points), self.chunk)
        ]
        return Linearisation(*map(np.concatenate, zip(*parts, strict=True)))

    def _linearise(self, points: Any, s: ndarray | None = None, tau: ndarray | None = None) -> Linearisation:
        d, (height, width) = self.system.dimension, self.shape
        real = np.empty((self.affine.shape[1], len(points)))
        real[0], real[1 : d + 1] = 1, points.real.T
        if s is not None:
            real[-1] = s
        sizes = self.affine @ real
        sizes -= sizes.max(axis=0)
        np.exp(np.maximum(sizes, -690, out=sizes), out=sizes)  # subnormal numbers are slow
        terms = self._phases(points.imag.T)
        if tau is not None:
            terms[self.turning] *= np.exp(self.angles * tau)
        terms *= sizes
        sums = (self.products @ terms.view(float)).view(complex).reshape(height, width, len(points))
        moduli = self.moduli @ sizes
        centre, tilt = moduli[height:] / moduli[0], self.tilt
        if self.system.is_wide:
            rows, tilt = _separated(self.system.weights, tilt, sizes.T, 0 if tau is None else tau * moduli[d])
            sums[:d] = ((rows * terms.T[:, None]) @ self.columns.T).transpose(1, 2, 0)
            moduli[:d] = (np.abs(rows) * sizes.T[:, None]).sum(axis=2).T
        if tau is not None:
            along_pivot, sums, tilts = sums[d], sums[:d], tilt * tau
            sums -= tilts[:, None] * along_pivot
            sums[:, -1] = 1j * sums[:, -1] - tilt * along_pivot[0]
            moduli[:d] += np.abs(tilts) * moduli[d]
        if self.system.is_wide:
            moduli[:d][moduli[:d] < 1e-290] = np.nan  # all the terms of that equation underflowed
        sums *= 1 / moduli[:d, None]
        sums = sums.transpose(2, 0, 1)
        return Linearisation(sums[:, :, 1 : d + 1], sums.take(self.sides, axis=2), centre.T)

    def _phases(self, angles: ndarray) -> ndarray:
        if angles.shape[1] * len(self.affine) < _DIRECT_ENTRIES:
            return np.exp(1j * (self.system.exponents @ angles))
        return self.system.table(np.exp(1j * np.ascontiguousarray(angles)))


def _separated(weights: ndarray, tilt: ndarray, sizes: ndarray, tilt_size: ndarray | int) -> tuple[ndarray, ndarray]:
    """For each point, combinations of the equations no two of which have the same largest term; and their tilts.

    Equations that agree in their large terms differ only in terms that rounding would swamp. Eliminating on the
    weights, before any sum is formed, cancels the large terms exactly.
    """
    everyone = np.arange(len(sizes))
    rows = np.tile(np.hstack([weights, tilt]), (len(sizes), 1, 1))
    sizes = np.column_stack([sizes, np.broadcast_to(tilt_size, len(sizes))])
    waiting = np.ones(rows.shape[:2], dtype=bool)
    for _ in range(len(weights) - 1):
        strengths = np.abs(rows) * sizes[:, None] * waiting[:, :, None]
        row, term = np.divmod(strengths.reshape(len(rows), rows.shape[1] * rows.shape[2]).argmax(axis=1), rows.shape[2])
        waiting[everyone, row] = False
        multiples = rows[everyone, :, term] / rows[everyone, row, term, None] * waiting
        removed = multiples[:, :, None] * rows[everyone, row][:, None]
        rows -= removed
        rows[np.abs(rows) < 1e-13 * np.abs(removed)] = 0
    return rows[:, :, :-1], rows[:, :, -1].T


def principal(angles: ndarray) -> ndarray:
    return angles - 2 * np.pi * np.round(angles / (2 * np.pi))


def solve(matrices: ndarray, sides: ndarray) -> ndarray:
    """A singular matrix in the batch gives a huge or undefined answer, and spoils no other."""
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        singular = ~(np.abs(np.linalg.slogdet(matrices)[0]) > 0)
        answers = np.linalg.solve(np.where(singular[:, None, None], np.eye(matrices.shape[1]), matrices), sides)
        answers[singular] = np.nan
        return answers


def newton_steps(system: System, points: ndarray) -> ndarray:
    """What to subtract. The equations are divided by their central monomial, which makes them more nearly linear."""
    jacobian, values, centre = system.linearise(points)
    steps = solve(jacobian, values)[:, :, 0]
    return steps / (1 - centre[:, None] @ steps[:, :, None])[:, 0]
