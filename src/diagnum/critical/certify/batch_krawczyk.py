"""Krawczyk's test for thousands of critical points at once: Jacobians in doubles, residuals in balls.

Write the equations as F_j(x) = Σ_k w_jk·x^A_k, and G(u) = F(c·exp u) for a centre c made of doubles. Let Y be any
matrix, D the largest total degree, S_ji = Σ_k |w_jk|·A_ki·|c^A_k|, and use the maximum norm. For |u| ≤ r,

    |1 − Y·G′(u)| ≤ |1 − Y·G′(0)| + ||Y|·S|·(exp(D·r) − 1) = q.

If q ≤ 1/2 on the ball of radius 2η round a point z, where η ≥ |Y·G(z)|, then u ↦ u − Y·G(u) contracts that ball into
itself. So it holds exactly one solution, which is regular and lies within 2qη of z − Y·G(z). If z is real, the ball is
its own conjugate, and so the solution is real.

Rounding, with ε = 2^−53: a complex product is off by at most 3ε of its modulus, and a sum of n products, in any order,
by at most 2(n + 2)ε times the sum of their moduli. Points at which a product could overflow or underflow are left out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from flint import acb, acb_mat, arb, fmpq_mpoly
from numpy import ndarray

from ...algebra.polynomials import exponents_of
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from .batch_terms import Exponents, MonomialTable, critical_weights, numbered

Coordinates = tuple[acb, ...]

MOST_BITS = 400  # each round gains a few dozen; beyond this, Newton's method in balls is faster
_EPSILON = 2.0**-53
_SLACK = 1.001  # covers the rounding in the bounds themselves, which are sums and products of non-negative numbers
_FLOOR = 1e-290  # covers underflow
_MOST_ROUNDS = 64
_CHUNK = 128


class _Equations:
    """In the unknowns x_i / 2^shifts[i], each equation divided by its largest coefficient."""

    def __init__(self, polynomial: fmpq_mpoly, direction: Sequence[int], shifts: list[int]) -> None:
        exponents = exponents_of(polynomial)
        scaled = [
            coefficient * arb((1, sum(power * shift for power, shift in zip(exponent, shifts, strict=True))))
            for exponent, coefficient in zip(exponents, polynomial.coeffs(), strict=True)
        ]
        rows = []
        for whole in critical_weights(exponents, direction):
            row = [coefficient * weight for coefficient, weight in zip(scaled, whole, strict=True)]
            largest = max(entry.abs_upper() for entry in row) if any(whole) else 1
            rows.append([entry / largest for entry in row])
        self.fits = all(entry.is_zero() or abs(entry) > 1e-80 for row in rows for entry in row)
        self.exponents = np.array(exponents, dtype=float)
        self.degree = max(map(sum, exponents))
        self.slopes = (np.array(rows, dtype=float)[:, None] * self.exponents.T).reshape(-1, len(exponents))
        self.rounding = 4 * _EPSILON * (self.degree + len(exponents) + len(shifts) + 8)
        self.table = MonomialTable(exponents)
        # x^A = left·right, so that most of the work on balls is one matrix product inside FLINT.
        self.split = _cheapest_split(exponents)
        left, left_order = numbered([exponent[: self.split] for exponent in exponents])
        right, right_order = numbered([exponent[self.split :] for exponent in exponents])
        self.left, self.right = MonomialTable(left), MonomialTable(right)
        self.matrix = acb_mat(len(left), len(rows) * len(right))
        for j, row in enumerate(rows):
            for entry, a, b in zip(row, left_order, right_order, strict=True):
                self.matrix[a, j * len(right) + b] = entry

    def residuals(self, points: ndarray) -> ndarray:
        """Balls, as [point, equation]."""
        left, right = self.left(points.T[: self.split]).T, self.right(points.T[self.split :]).T
        partial = (acb_mat(*left.shape, left.ravel().tolist()) * self.matrix).entries()
        return (np.fromiter(partial, object, len(partial)).reshape(*points.shape, -1) * right[:, None]).sum(axis=2)

    def contraction(self, centres: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """For each centre Y, a bound on |1 − Y·G′(0)|, and one on ||Y|·S|."""
        count, d = centres.shape
        terms = self.table(np.ascontiguousarray(centres.T))
        jacobians = (self.slopes @ terms.view(float)).view(complex).T.reshape(count, d, d)
        sums = (np.abs(self.slopes) @ np.abs(terms)).T.reshape(count, d, d)
        in_range = (np.abs(np.log(np.abs(centres))) @ self.exponents.T).max(axis=1) < 440
        usable = in_range & np.isfinite(np.linalg.slogdet(jacobians)[1])
        inverses = np.linalg.inv(np.where(usable[:, None, None], jacobians, np.eye(d)))
        spreads = _SLACK * (np.abs(inverses) @ sums).sum(axis=2).max(axis=1)
        defects = np.abs(np.eye(d) - inverses @ jacobians).sum(axis=2).max(axis=1)
        return inverses, np.where(usable, _SLACK * (defects + self.rounding * spreads), np.inf), spreads


def _cheapest_split(exponents: Exponents) -> int:
    d = len(exponents[0])

    def cost(split: int) -> float:
        left, right = len({e[:split] for e in exponents}), len({e[split:] for e in exponents})
        return left + d * right * (3 + left / 8)

    return min({d, d - 1, (2 * d + 1) // 3, (d + 1) // 2} - {0}, key=cost)


def certify_many(
    polynomial: fmpq_mpoly, direction: Sequence[int], log_points: Sequence[Sequence[complex]], bits: int
) -> list[Coordinates | None]:
    """For each guess, balls of `bits` bits round a regular critical point; or None where doubles cannot prove one."""
    if not len(log_points) or bits > MOST_BITS or polynomial.total_degree() + len(polynomial) > 10**9:
        return [None] * len(log_points)
    with working_precision(bits + 75), np.errstate(all="ignore"):
        logs = np.array(log_points, dtype=complex)
        shifts = np.nan_to_num(np.sort(logs.real, axis=0)[len(logs) // 2] / math.log(2), posinf=0, neginf=0).round()
        equations = _Equations(polynomial, direction, [int(shift) for shift in shifts])
        if not equations.fits:
            return [None] * len(log_points)
        centres = np.exp(logs - shifts * math.log(2))
        centres.imag[(np.abs(np.sin(logs.imag)) < 1e-10).all(axis=1)] = 0
        scales = [arb((1, int(shift))) for shift in shifts]
        found: list[Coordinates | None] = []
        for first in range(0, len(centres), _CHUNK):
            checkpoint("certifying the critical points", first / len(centres))
            for point in _enclose(equations, centres[first : first + _CHUNK], bits):
                found.append(point and tuple(ball * scale for ball, scale in zip(point, scales, strict=True)))
        return found


def _enclose(equations: _Equations, centres: ndarray, bits: int) -> list[Coordinates | None]:
    found: list[Coordinates | None] = [None] * len(centres)
    inverses, defects, spreads = equations.contraction(centres)
    real, pending = np.count_nonzero(centres.imag, axis=1) == 0, np.flatnonzero(defects < 0.5)
    points = np.frompyfunc(acb, 1, 1)(centres)
    drifts = np.zeros(len(centres))  # bounds on the distance of each point from its centre
    for _ in range(_MOST_ROUNDS):
        if not len(pending):
            break
        residuals = equations.residuals(points[pending])
        middles = residuals.astype(complex)
        radii = np.frompyfunc(acb.rad, 1, 1)(residuals).astype(float)
        steps = -(inverses[pending] @ middles[:, :, None])[:, :, 0]
        doubts = (radii + equations.rounding * np.abs(middles) + _FLOOR)[:, :, None]
        noise = _SLACK * (np.abs(inverses[pending]) @ doubts).max(axis=(1, 2)) + _FLOOR
        lengths = _SLACK * (np.abs(steps).max(axis=1) + noise)
        reach = equations.degree * (drifts[pending] + 2 * lengths)
        rates = _SLACK * (defects[pending] + spreads[pending] * 2 * reach)  # exp(t) − 1 ≤ 2t for t ≤ 1
        errors = _SLACK * (2 * rates * lengths + noise)
        # The next point is the rounded midpoint of this enclosure.
        drifts[pending] = _SLACK * (drifts[pending] + lengths + 1e-20)
        proved, done = (reach < 0.5) & (rates < 0.5), errors < 2.0 ** -(bits + 2)
        for index, step, error, is_done in zip(
            *(v[proved].tolist() for v in (pending, steps, errors, done)), strict=True
        ):
            blur = arb(0, error if is_done else 0)
            moves = [acb(blur + u.real, 0 if real[index] else blur + u.imag) for u in step]
            point = tuple(value * move.exp() for value, move in zip(points[index], moves, strict=True))
            if is_done:
                found[index] = point
            else:
                points[index] = [value.mid() for value in point]
        pending = pending[proved & ~done]
    return found
