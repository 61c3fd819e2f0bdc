"""Certified solutions of the critical equations: Krawczyk's test, and refinement to any precision."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import acb, arb, ctx

from ...algebra.curvature import has_sparse_hessian
from ...algebra.graph import Node
from ...algebra.walks import constant_bits
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from .equations import CriticalSystem, Preconditioner, SparseSystem, largest

_FIRST_BITS = 96
_FIRST_RADIUS = arb(2.0**-36)
_TIGHT_RADIUS = arb(2.0**-43)  # for a positive point, whose guess is good to the last bits of a float
_SPARE_BITS = range(-4, 65)  # beyond the working precision, with which balls are used again
_LAST_BITS = 3072
_LONG_CONSTANTS = range(256, 1 << 16)  # bits
_MOST_NEWTON_STEPS = 24
_MOST_TRIED_TWICE = 120  # variables, up to which a dense matrix is tried where a sparse one fails
_FIXED_JACOBIAN_BITS = 400  # below this precision, steps with the stored inverse are cheaper than Newton's


def _bits_below_one(bound: arb) -> int:
    """About -log₂ of an exact bound."""
    if not bound.is_finite():
        return -(1 << 30)
    mantissa, exponent = bound.man_exp()
    return -int(exponent) - mantissa.bit_length() if mantissa else 1 << 40


def _stepped(unknowns: Sequence[Any], step: Sequence[Any]) -> list[Any]:
    return [(unknown - unknown * change.mid()).mid() for unknown, change in zip(unknowns, step, strict=True)]


def _newton_step(system: CriticalSystem, unknowns: Sequence[Any], solving_bits: int) -> list[Any]:
    residual = system.residual(unknowns)
    with working_precision(solving_bits):
        return system.solve_roughly([+unknown for unknown in unknowns], residual)


class CertifiedPoint:
    """The only solution within `radius` of `centre`, in the largest modulus of the logarithms of the unknowns.

    On that ball U ↦ U - inverse·residual(U) multiplies distances by at most `defect` < 1/2. So any approximation in
    the ball lies within twice its own step of the solution, and more digits need no second Jacobian in balls. The
    centre's image is nearer still by the factor `defect`, which gives the first enclosure.
    """

    def __init__(
        self,
        system: CriticalSystem,
        centre: list[Any],
        radius: arb,
        inverse: Preconditioner,
        step: list[Any],
        error: arb,
        defect: arb,
    ) -> None:
        self.system = system
        self._centre, self._radius, self._inverse, self._bits = centre, radius, inverse, ctx.prec
        self._best, self._step, self._error = centre, step, error
        # The solution is centre·exp(z - step), where |z| ≤ defect·error. The exponential adds at most error².
        factor = 1 + system.around_zero((defect + error) * error)
        balls = [unknown * (factor - change) for unknown, change in zip(centre, step, strict=True)]
        self._enclosed = min(ctx.prec, *[ball.rel_accuracy_bits() for ball in balls]), balls  # and the bits they hold

    @property
    def _known_bits(self) -> int:
        return _bits_below_one(self._error.upper())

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
        half = self._radius / 2
        return all(abs(new / old - 1) < half for new, old in zip(unknowns, self._centre, strict=True))

    def _enclosure(self) -> list[Any]:
        if self._enclosed[0] - ctx.prec not in _SPARE_BITS:
            if self._known_bits < ctx.prec:
                self._refine(ctx.prec)
            self._enclosed = ctx.prec, self.system.widened(self._best, self._error)
        return self._enclosed[1]

    def _refine(self, bits: int) -> None:
        guard = self._bits // 2
        guess = self._best
        ladder = [bits]
        while ladder[-1] > max(_FIXED_JACOBIAN_BITS, 4 * guard):
            ladder.append(ladder[-1] // 2 + guard)
        if self._known_bits < ladder[-1]:
            self._polish(ladder[-1], guard)
            guess = self._best
        for target in reversed(ladder[:-1]):
            if target > self._known_bits:
                checkpoint("refining a critical point")
                with working_precision(target + guard):
                    guess = _stepped(guess, _newton_step(self.system, guess, target // 2 + 2 * guard))
        if len(ladder) > 1:
            with working_precision(bits + guard):
                self._adopt(guess)

    def _polish(self, bits: int, guard: int) -> None:
        with working_precision(bits + guard):
            if 64 * largest([change.rad() for change in self._step]) > self._error:
                self._adopt(self._best)  # the stored step is mostly rounding noise
            while self._known_bits < bits and self._adopt(_stepped(self._best, self._step)):
                checkpoint("refining a critical point")

    def _adopt(self, guess: list[Any]) -> bool:
        """Keep the guess if its proved error is no larger, and say whether it is much smaller."""
        if not self._holds(guess):
            return False
        step = self._inverse.times(self.system.residual(guess))
        error, before = 2 * largest(step), self._error
        if guess is self._best or error < before:
            self._best, self._step, self._error = guess, step, error
        return 3 * error < 2 * before


def _krawczyk(
    system: CriticalSystem, centre: list[Any], radius: arb, residual: list[Any] | None = None
) -> CertifiedPoint | None:
    inverse = system.preconditioner(system.widened(centre, radius))
    step = inverse.times(residual or system.residual(centre))
    error = 2 * largest(step)
    if not (4 * error < radius and 2 * (defect := inverse.defect()) < 1):
        return None
    return CertifiedPoint(system, centre, radius, inverse, step, error, defect)


def _converged(system: CriticalSystem, unknowns: list[Any]) -> list[Any] | None:
    """Newton's method to about the working precision, given up when it does not converge quadratically."""
    for _ in range(_MOST_NEWTON_STEPS):
        checkpoint("certifying a critical point")
        step = _newton_step(system, unknowns, ctx.prec)
        size = largest([change.mid() for change in step])
        if not size < 1000:
            return None
        unknowns = _stepped(unknowns, step if 2 * size < 1 else [change / (2 * size) for change in step])
        if 5 * _bits_below_one(size) > 2 * ctx.prec:
            return unknowns
    return None


def certify_in(system: CriticalSystem, logarithms: Sequence[Any]) -> CertifiedPoint | None:
    """The logarithms are all complex balls, or all real ones, which only the convex solver gives."""
    spread = max(system.direction) // min(filter(None, system.direction))
    bits = _FIRST_BITS + 3 * (spread.bit_length() - 1)
    with working_precision(bits):
        point = [(entry.exp().real if system.is_real else entry.exp()).mid() for entry in logarithms]
        gradients = system.gradients(point)
        multipliers = system.multipliers(point, gradients)
        if multipliers is None:
            return None
        unknowns = point + [multiplier.mid() for multiplier in multipliers]
        radius = _TIGHT_RADIUS if type(logarithms[0]) is arb else _FIRST_RADIUS
        if certified := _krawczyk(system, unknowns, radius, system.residual(unknowns, gradients)):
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
    return _with_long_constants(system, logarithms)


def _with_long_constants(system: CriticalSystem, logarithms: Sequence[Any]) -> CertifiedPoint | None:
    """Only a very slight term may keep the Jacobian regular."""
    if type(logarithms[0]) is not arb or (length := constant_bits(*system.factors)) not in _LONG_CONSTANTS:
        return None
    with working_precision(bits := 2 * length + 1024):
        point = [entry.exp().mid() for entry in logarithms]
        multipliers = system.multipliers(point)
        better = multipliers and _converged(system, point + [multiplier.mid() for multiplier in multipliers])
        return _krawczyk(system, better, arb(2) ** -(bits // 2)) if better else None


def _certify_over(
    factors: Sequence[Node], direction: Sequence[int], logarithms: Sequence[Any], is_real: bool
) -> CertifiedPoint | None:
    if has_sparse_hessian(factors, len(direction)):
        certified = certify_in(SparseSystem(factors, direction, is_real), logarithms)
        if certified or len(direction) > _MOST_TRIED_TWICE:
            return certified
    return certify_in(CriticalSystem(factors, direction, is_real), logarithms)


def certify(factors: Sequence[Node], direction: Sequence[int], log_point: Sequence[Any]) -> CertifiedPoint | None:
    """Certify a critical point of the factors' common zeros, from an approximation of its logarithm."""
    if set(map(type, log_point)) == {arb}:
        return _certify_over(factors, direction, log_point, is_real=True)
    logarithms = [acb(entry) for entry in log_point]
    is_positive = all(entry.imag.is_zero() for entry in logarithms)
    if is_positive or all(abs(math.sin(float(entry.imag))) < 1e-7 for entry in logarithms):
        real = _certify_over(factors, direction, logarithms, is_real=True)
        if real or is_positive:
            return real
    return _certify_over(factors, direction, logarithms, is_real=False)
