"""A diagonal whose asymptotics come from its differential equation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from math import lcm

from flint import acb, arb, ctx

from ...algebra.question import Question
from ...errors import Reason, Refusal
from ...numbers.precision import working_precision
from ...numbers.roots import positive_root
from ...series.parts import Part
from ...series.waves import Waves
from ..equation import DifferentialEquation
from .classes import zero_classes
from .connection import Connection
from .contributions import contribution, highest_power
from .deflation import Series, series_of
from .dominance import Dominance, dominance, place_of, singular_among
from .labels import BaseLabel, label_bases, shared_modulus
from .witnesses import Witness

_LABEL_BITS = 256
_POLYNOMIAL = "By its recurrence, the diagonal is zero from some term on."


class RecurrencePart(Part):
    """`singularities` are the dominant ones of `series` that lie on or above the real axis."""

    method = "recurrence"

    def __init__(self, question: Question, equation: DifferentialEquation, series: Series, found: Dominance) -> None:
        self.question, self.series, self._found = question, series, found
        self.singularities = [connection.target for connection in found.connections]
        places = " and ".join(place_of(connection, series.period) for connection in found.connections)
        last = (
            f"Continued from the origin in balls, with proved tails, the diagonal is singular on the circle through "
            f"{places}, and nowhere nearer. The terms are transferred from its expansions there."
        )
        self.proof = (*equation.proof, *found.proof, last if places else _POLYNOMIAL)
        self.assumptions = (*equation.assumptions, *found.assumptions)

    def is_zero(self) -> bool:
        return not self._found.connections

    def growth(self) -> arb:
        rates = (1 / abs(singularity.point()) for singularity in self.singularities)
        return positive_root(reduce(arb.max, rates), self.series.period)

    @cached_property
    def _labels(self) -> list[BaseLabel]:
        targets, period = self.singularities, self.series.period
        with working_precision(_LABEL_BITS):
            modulus = None
            if len(targets) > 1 and self._found.is_one_modulus:
                simplest = min(targets, key=lambda target: (not target.is_real, target.polynomial.degree()))
                modulus = shared_modulus(simplest.polynomial, simplest.point(), period)
            return [label_bases(target.polynomial, target.point(), period, modulus) for target in targets]

    def _check_tie(self, connections: Sequence[Connection]) -> None:
        """Enough digits may part the moduli. The growth then needs a proof that g is singular at the least."""
        certain = [abs(connection.target.point()) for connection in singular_among(connections, ctx.prec)]
        for connection in connections:
            if all(abs(connection.target.point()) < modulus for modulus in certain):
                place = place_of(connection, self.series.period)
                message = f"So many digits of the growth depend on whether the diagonal is singular at {place}."
                raise Refusal(Reason.PRECISION_EXHAUSTED, f"{message} Ask for fewer.")

    def _refine(self, connections: Sequence[Connection]) -> None:
        if refuted := singular_among(self._found.assumed, ctx.prec):
            place = place_of(refuted[0], self.series.period)
            message = f"The diagonal seemed analytic at {place}, but more digits show that it is singular there."
            raise Refusal(Reason.COEFFICIENTS_DISAGREE, message)
        if not self._found.is_one_modulus:
            self._check_tie(connections)
        # The singular part may be far smaller than the analytic one, and then has fewer digits than the constants.
        missing = min(
            connection.bits - max(0, entry.rel_accuracy_bits())
            for connection in connections
            for entry in connection.singular_coefficients()
        )
        for connection in connections:
            connection.refine(ctx.prec + max(0, missing - 8))

    def waves(self, count: int, has_rivals: bool = False) -> Waves:
        series, connections, waves = self.series, self._found.connections, Waves()
        self._refine(connections)
        cut = max(map(highest_power, connections)) - count
        for connection, label in zip(connections, self._labels, strict=True):
            terms, errors = contribution(connection, cut, series)
            for error in errors:
                waves.admit_error(*error)
            for base in label.bases(connection.target.point()):
                waves.bases |= {base, base.conjugate()}
                # The mean of the bases' powers is ρ^-m in the class of `shift`, and 0 in the others.
                scale = acb(1 if connection.target.is_real else 2) / (base.value() ** series.shift * series.period)
                for (power, logs), coefficient in terms.items():
                    waves.include(base, power, coefficient * scale, logs)
        return waves.real_part()

    def zero_classes(self) -> tuple[int, set[int]]:
        period = self.series.period
        turns = lcm(*((label.turn * period).denominator for label in self._labels if label.phase is None))
        return zero_classes(self.series, turns)

    def stored_numbers(self, count: int) -> int:
        return 4 * (count + sum(map(len, self.series.operator))) * len(self.series.operator)


def _height(question: Question) -> int:
    quotient = question.quotient
    polynomials = [quotient.numerator, *(factor for factor, _ in quotient.factors)] if quotient else []
    return max((entry.height_bits() for polynomial in polynomials for entry in polynomial.coeffs()), default=0)


def part_from(question: Question, equation: DifferentialEquation, witnesses: Sequence[Witness] = ()) -> Part:
    """Refuses if a singularity that matters is irregular."""
    series = series_of(equation)
    found = Dominance() if series.is_polynomial() else dominance(series, witnesses, _height(question))
    return RecurrencePart(question, equation, series, found)
