"""An expansion within one residue class of n, and the forms that are fitted to the exact coefficients there."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from typing import NamedTuple

from flint import acb, arb

from ...findings import Findings, Term
from ...numbers.rationals import as_fmpq
from .extrapolation import Estimate, Form, doubt_of, extrapolate

_SPACINGS = (1, 2, 6, 12)  # an even one hides a fainter term with (-1)^n, and so on
_GOOD_DOUBT = 1e-12  # below which no richer form is tried


class Slot(NamedTuple):
    """The place of the coefficient of base^n·n^power·(log n)^logs, for the base of one family."""

    family: int
    power: Fraction
    logs: int


class Family(NamedTuple):
    """Terms whose bases have the same power for the period, so that in a residue class they merge into one."""

    ratio: acb  # of the family's base to the growth rate
    terms: list[Term]

    @property
    def is_real(self) -> bool:
        return self.ratio == 1

    def coefficient(self, slot: Slot, residue: int, growth: arb) -> acb:
        total = acb(0)
        for term in self.terms:
            if (term.power, term.log_power) == (slot.power, slot.logs):
                if term.turn is not None:
                    total += term.coefficient * acb(as_fmpq(2 * term.turn * residue)).exp_pi_i()
                else:
                    total += term.coefficient * (term.base / growth / self.ratio) ** residue
        return acb(total.real) if self.is_real else total


class Shape:
    """What the answer says of the form of the sequence. `hidden_period` is one that fainter terms may have."""

    def __init__(self, findings: Findings, hidden_period: int) -> None:
        self.findings = findings
        self.top = max(term.power for term in findings.terms)
        turns = [term.turn.denominator for term in findings.terms if term.turn is not None]
        self.period = lcm(findings.stride, findings.period, *turns)
        self.families: list[Family] = []
        for term in findings.terms:
            self._family_of(acb(1) if term.turn is not None else term.base / findings.growth).terms.append(term)
        powers = [term.power for term in findings.terms] + [findings.error_power or self.top]
        self.density = lcm(*((self.top - power).denominator for power in powers))
        self.logs = max(findings.error_log_power, *(term.log_power for term in findings.terms))
        self.top_logs = max(term.log_power for term in findings.terms if term.power == self.top)
        spacings = dict.fromkeys([*_SPACINGS, hidden_period // gcd(hidden_period, self.period)])
        self.spacings = [spacing for spacing in spacings if self._keeps_apart(spacing * self.period)]

    def _family_of(self, ratio: acb) -> Family:
        if (ratio**self.period).contains(1):
            ratio = acb(1)
        for family in self.families:
            if ((ratio / family.ratio) ** self.period).contains(1):
                return family
        self.families.append(Family(ratio, []))
        return self.families[-1]

    def _keeps_apart(self, step: int) -> bool:
        powers = [family.ratio**step for family in self.families[:60]]
        return not any(one.overlaps(other) for place, one in enumerate(powers) for other in powers[:place])

    def _variants(self) -> Iterator[tuple[int, int]]:
        """Densities and logarithms. Orders beyond the answer's error may lie closer together, or have more logs."""
        yield self.density, self.logs
        if self.findings.error_power is not None:
            yield self.density, self.logs + 1
            yield 2 * self.density, self.logs
            yield 3 * self.density, self.logs

    def normalised(self, value: arb, n: int) -> acb:
        return acb(value / (self.findings.growth.mid() ** n * arb(n) ** as_fmpq(self.top)))

    def fit(self, points: range, scaled_at: Callable[[int], arb], scale: arb, enough: arb) -> dict[Slot, Estimate]:
        """With the answer's bases and leading power, the coefficient of every order."""
        value_at = cache(lambda n: self.normalised(scaled_at(n), n))
        best: dict[Slot, Estimate] = {}
        least_doubt = arb.pos_inf()
        for density, logs in self._variants():
            places = [(family, own) for own in range(logs, -1, -1) for family in range(len(self.families))]
            estimates = extrapolate(points, value_at, self._form(places, density), self.spacings, enough * scale)
            if (doubt := doubt_of(estimates[: len(places)])) < least_doubt:
                least_doubt, best = doubt, {}
                for number, estimate in enumerate(estimates):
                    order, place = divmod(number, len(places))
                    best[Slot(places[place][0], self.top - Fraction(order, density), places[place][1])] = estimate
            if not estimates or least_doubt < _GOOD_DOUBT * scale:
                break
        return best

    def _form(self, places: Sequence[tuple[int, int]], density: int) -> Form:
        @cache
        def first_order(n: int) -> list[acb]:
            return [self.families[family].ratio ** n * arb(n).log() ** logs for family, logs in places]

        def of_order(n: int, order: int) -> list[acb]:
            size = arb(n) ** as_fmpq(Fraction(-order, density))
            return [entry * size for entry in first_order(n)]

        return Form(lambda _: [], of_order, density)

    def fit_alone(self, points: range, scaled_at: Callable[[int], arb], enough: arb) -> list[Estimate]:
        """ρ, α and C from log |f| = n·log ρ + α·log n + log |C| + …, which takes no number from the answer."""
        if not points or self.logs or len(self.families) > 1 or not self.families[0].is_real:
            return []
        sign = 1 if scaled_at(points[-1]) > 0 else -1
        start = max((place + 1 for place, n in enumerate(points) if not scaled_at(n) * sign > 0), default=0)
        if start > len(points) // 2:
            return []
        form = Form(
            lambda n: [acb(n), acb(n).log()],
            lambda n, order: [acb(n) ** as_fmpq(Fraction(-order, self.density))],
            self.density,
        )
        value_at = cache(lambda n: acb(abs(scaled_at(n)).log()))
        if not (estimates := extrapolate(points[start:], value_at, form, self.spacings, enough)):
            return []
        rate, power, size = estimates[:3]
        growth, constant = (Estimate(e.value.exp(), (e.doubt * abs(e.value.exp())).mid()) for e in (rate, size))
        return [growth, power, Estimate(constant.value * sign, constant.doubt)]
