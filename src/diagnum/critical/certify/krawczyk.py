"""Certified solutions of the critical equations: Krawczyk's test, and refinement to any precision.

With G_j(u) = H_j(exp u), the unknowns are u and the logarithms of one multiplier μ_j for each factor. The equations
say that Σ μ_j·G_j + a·u is stationary: G_j = 0 and Σ μ_j·∇G_j = -a. Their Jacobian is invertible exactly where the
factors are smooth and transverse and the saddle is nondegenerate, so a certificate proves those hypotheses too.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_mat, ctx

from ...algebra.derivatives import gradient, hessian
from ...algebra.graph import Node
from ...algebra.tape import tape_of
from ...numbers.linear import largest_minor
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint

_FIRST_BITS = 96
_LAST_BITS = 3072
_MOST_NEWTON_STEPS = 24
_FIXED_JACOBIAN_BITS = 400  # below this precision, steps with the stored inverse are cheaper than Newton's


def _largest(entries: Sequence[Any]) -> arb:
    """An exact upper bound on the moduli; infinite if one is undefined."""
    return max(entry.abs_upper() if entry.is_finite() else arb.pos_inf() for entry in entries)


def _bits_below_one(bound: arb) -> int:
    """About -log₂ of an exact bound."""
    if not bound.is_finite():
        return -(1 << 30)
    mantissa, exponent = bound.man_exp()
    return -int(exponent) - mantissa.bit_length() if mantissa else 1 << 40


class CriticalSystem:
    """The equations over real or complex balls. A list of unknowns holds the coordinates, then the multipliers."""

    def __init__(self, factors: Sequence[Node], direction: Sequence[int], is_real: bool) -> None:
        self.factors = tuple(factors)
        self.direction = tuple(direction)
        self.is_real = is_real
        self.matrix = arb_mat if is_real else acb_mat
        self.tapes = [tape_of(factor) for factor in factors]

    def multipliers(self, point: Sequence[Any]) -> list[Any] | None:
        """The only multipliers that can complete the coordinates to a solution."""
        minor = largest_minor([gradient(tape, point)[1] for tape in self.tapes])
        return minor.combination([-entry for entry in self.direction]) if minor else None

    def residual(self, unknowns: Sequence[Any]) -> list[Any]:
        point = unknowns[: len(self.direction)]
        balance: list[Any] = list(self.direction)
        levels = []
        for tape, multiplier in zip(self.tapes, unknowns[len(point) :], strict=True):
            value, slopes = gradient(tape, point)
            balance = [slope * multiplier + entry for slope, entry in zip(slopes, balance, strict=True)]
            levels.append(multiplier * value)
        return balance + levels

    def jacobian(self, unknowns: Sequence[Any]) -> Any:
        point = unknowns[: len(self.direction)]
        entries: list[list[Any]] = [[0] * len(unknowns) for _ in unknowns]
        for last, tape in enumerate(self.tapes, len(point)):
            multiplier = unknowns[last]
            value, slopes, rows = hessian(tape, point)
            entries[last][last] = multiplier * value
            for i, row in enumerate(rows):
                target = entries[i]
                target[last] = entries[last][i] = multiplier * slopes[i]
                for j, entry in row.items():
                    target[j] = multiplier * entry + target[j]
        return self.matrix(entries)

    def column(self, entries: Sequence[Any]) -> Any:
        return self.matrix(len(entries), 1, entries)

    def widened(self, unknowns: Sequence[Any], radius: arb) -> list[Any]:
        """Encloses each unknown times exp(z) for |z| ≤ radius ≤ 1."""
        spread = arb(0, 2 * radius)
        factor = 1 + (spread if self.is_real else acb(spread, spread))
        return [unknown * factor for unknown in unknowns]


def _stepped(unknowns: Sequence[Any], step: Sequence[Any]) -> list[Any]:
    return [(unknown - unknown * change.mid()).mid() for unknown, change in zip(unknowns, step, strict=True)]


def _newton_step(system: CriticalSystem, unknowns: Sequence[Any], solving_bits: int) -> list[Any]:
    residual = system.column(system.residual(unknowns))
    with working_precision(solving_bits):
        jacobian = system.jacobian([+unknown for unknown in unknowns])
        return jacobian.solve(residual, nonstop=True, algorithm="approx").entries()


class CertifiedPoint:
    """The only solution within `radius` of `centre`, in the largest modulus of the logarithms of the unknowns.

    On that ball U ↦ U - inverse·residual(U) contracts distances by at least half. So any approximation in the ball
    lies within twice its own step of the solution, and more digits need no second Jacobian in balls.
    """

    def __init__(self, system: CriticalSystem, centre: list[Any], radius: arb, inverse: Any, step: list[Any]) -> None:
        self.system = system
        self._centre, self._radius, self._inverse, self._bits = centre, radius, inverse, ctx.prec
        self._best, self._step, self._error = centre, step, 2 * _largest(step)

    @property
    def is_real(self) -> bool:
        return self.system.is_real

    def coordinates(self) -> list[Any]:
        """Balls that hold about the working precision: real ones for a point that is proved real."""
        return self._enclosure()[: len(self.system.direction)]

    def multipliers(self) -> list[Any]:
        return self._enclosure()[len(self.system.direction) :]

    def isolates(self, point: Sequence[Any]) -> bool:
        """Whether balls that are known to hold the coordinates of some solution are proved to hold this one."""
        if self.is_real and not all(entry.imag.is_zero() for entry in point):
            return False
        multipliers = self.system.multipliers(point)
        return multipliers is not None and self._holds([*point, *multipliers])

    def _holds(self, unknowns: Sequence[Any]) -> bool:
        return all(abs(new / old - 1) < self._radius / 2 for new, old in zip(unknowns, self._centre, strict=True))

    def _enclosure(self) -> list[Any]:
        if _bits_below_one(self._error.upper()) < ctx.prec:
            self._refine(ctx.prec)
        return self.system.widened(self._best, self._error)

    def _refine(self, bits: int) -> None:
        guard = self._bits // 2
        guess = self._best
        ladder = [bits]
        while ladder[-1] > max(_FIXED_JACOBIAN_BITS, 4 * guard):
            ladder.append(ladder[-1] // 2 + guard)
        if _bits_below_one(self._error.upper()) < ladder[-1]:
            self._polish(ladder[-1], guard)
            guess = self._best
        for target in reversed(ladder[:-1]):
            if target > _bits_below_one(self._error.upper()):
                checkpoint("refining a critical point")
                with working_precision(target + guard):
                    guess = _stepped(guess, _newton_step(self.system, guess, target // 2 + 2 * guard))
        if len(ladder) > 1:
            with working_precision(bits + guard):
                self._adopt(guess)

    def _polish(self, bits: int, guard: int) -> None:
        with working_precision(bits + guard):
            if 64 * _largest([change.rad() for change in self._step]) > self._error:
                self._adopt(self._best)  # the stored step is mostly rounding noise
            while _bits_below_one(self._error.upper()) < bits and self._adopt(_stepped(self._best, self._step)):
                checkpoint("refining a critical point")

    def _adopt(self, guess: list[Any]) -> bool:
        """Keep the guess if its proved error is no larger, and say whether it is much smaller."""
        if not self._holds(guess):
            return False
        step = (self._inverse * self.system.column(self.system.residual(guess))).entries()
        error, before = 2 * _largest(step), self._error
        if guess is self._best or error < before:
            self._best, self._step, self._error = guess, step, error
        return 3 * error < 2 * before


def _krawczyk(system: CriticalSystem, centre: list[Any], radius: arb) -> CertifiedPoint | None:
    jacobian = system.jacobian(system.widened(centre, radius))
    size = len(centre)
    identity = system.matrix(size, size)
    for index in range(size):
        identity[index, index] = 1
    inverse = jacobian.mid().solve(identity, nonstop=True, algorithm="approx").mid()
    step = (inverse * system.column(system.residual(centre))).entries()
    if not 8 * _largest(step) < radius:
        return None
    # No row of the defect sums to more than a half.
    contracts = 2 * size * _largest((identity - inverse * jacobian).entries()) < 1
    return CertifiedPoint(system, centre, radius, inverse, step) if contracts else None


def _converged(system: CriticalSystem, unknowns: list[Any]) -> list[Any] | None:
    """Newton's method to about the working precision, given up when it does not converge quadratically."""
    for _ in range(_MOST_NEWTON_STEPS):
        checkpoint("certifying a critical point")
        step = _newton_step(system, unknowns, ctx.prec)
        size = _largest([change.mid() for change in step])
        if not size < 1000:
            return None
        unknowns = _stepped(unknowns, step if 2 * size < 1 else [change / (2 * size) for change in step])
        if 5 * _bits_below_one(size) > 2 * ctx.prec:
            return unknowns
    return None


def _certify_in(system: CriticalSystem, logarithms: Sequence[acb]) -> CertifiedPoint | None:
    spread = max(system.direction) // min(entry for entry in system.direction if entry)
    bits = _FIRST_BITS + 3 * (spread.bit_length() - 1)
    with working_precision(bits):
        point = [(entry.exp().real if system.is_real else entry.exp()).mid() for entry in logarithms]
        multipliers = system.multipliers(point)
        if multipliers is None:
            return None
        unknowns = [*point, *(multiplier.mid() for multiplier in multipliers)]
        if certified := _krawczyk(system, unknowns, arb(2) ** -36):
            return certified
    failures = 0
    while bits <= _LAST_BITS and failures < 2:
        with working_precision(bits):
            # A failure to converge may be cancellation, which more bits cure; a second one is a singular point.
            better = _converged(system, unknowns)
            if better and (certified := _krawczyk(system, better, arb(2) ** -(bits // 2))):
                return certified
        failures += better is None
        unknowns, bits = better or unknowns, bits * (2 if better else 4)
    return None


def certify(factors: Sequence[Node], direction: Sequence[int], log_point: Sequence[Any]) -> CertifiedPoint | None:
    """Certify a critical point of the factors' common zeros, from an approximation of its logarithm."""
    logarithms = [acb(entry) for entry in log_point]
    if all(abs(math.sin(float(entry.imag))) < 1e-7 for entry in logarithms):
        real = _certify_in(CriticalSystem(factors, direction, is_real=True), logarithms)
        if real or all(entry.imag.is_zero() for entry in logarithms):
            return real
    return _certify_in(CriticalSystem(factors, direction, is_real=False), logarithms)
