"""The constants of an expansion beside those extrapolated from exact coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import lcm

from flint import acb, arb, fmpq

from ...findings import Findings, Term
from ...report.numbers import as_fmpq, ball_text
from .extrapolation import Estimate, extrapolate

_MOST_CLASSES = 6
_MARGIN = 1000  # times an estimate's doubt, before a difference counts as a contradiction
_SETTLED = 1e-3  # the relative doubt below which an extrapolation counts as converged


@dataclass(frozen=True)
class Comparison:
    """A number of the answer, its extrapolation, and the digits that they share."""

    name: str
    claimed: acb
    extrapolated: acb
    agreeing_digits: int


class ConstantChecks:
    """In each residue class of n, the terms whose bases are the growth times a root of unity merge into one."""

    def __init__(self, findings: Findings, exact: Sequence[fmpq], digits: int) -> None:
        self.findings, self.exact, self.digits = findings, exact, digits
        self.top = max(term.power for term in findings.terms)
        self.scale = max(abs(term.coefficient).mid() for term in findings.terms if term.power == self.top)
        turns = [term.turn.denominator for term in findings.terms if term.turn is not None]
        self.period = lcm(findings.stride, findings.period, *turns)
        self.families: list[list[Term]] = []
        for term in findings.terms:
            if family := next((family for family in self.families if _are_akin(family[0], term)), None):
                family.append(term)
            else:
                self.families.append([term])
        powers = [term.power for term in findings.terms] + [findings.error_power or self.top]
        self.fall = Fraction(1, lcm(*((self.top - power).denominator for power in powers)))
        self.comparisons: list[Comparison] = []
        self.leading_digits: list[int] = []
        self.contradictions: list[str] = []
        self.is_settled = self.is_independent = True
        last, zeros = findings.stride * (len(exact) - 1), set(findings.zero_classes)
        residues = range(0, min(self.period, last + 1), findings.stride)
        live = [residue for residue in residues if residue % findings.period not in zeros]
        for residue in live[:: -(-len(live) // _MOST_CLASSES) or 1]:
            self._check_class(residue, range(residue or self.period, last + 1, self.period))

    def _exact_at(self, n: int) -> fmpq:
        return self.exact[n // self.findings.stride]

    def _claimed(self, family: list[Term], power: Fraction, residue: int) -> acb:
        turned = (
            term.coefficient * acb(as_fmpq(2 * (term.turn or 0) * residue)).exp_pi_i()
            for term in family
            if term.power == power
        )
        total = sum(turned, acb(0))
        return total if family[0].turn is None else acb(total.real)

    def _check_class(self, residue: int, points: range) -> None:
        where = f" for n ≡ {residue} (mod {self.period})" if self.period > self.findings.stride else ""
        leading = [self._claimed(family, self.top, residue) for family in self.families]
        estimates = self._fit_orders(points)
        if not estimates or any(estimate.doubt > _SETTLED * self.scale for estimate in estimates[: len(leading)]):
            self.is_settled = False
        for place, estimate in enumerate(estimates):
            order, number = divmod(place, len(self.families))
            power, error_power = self.top - order * self.fall, self.findings.error_power
            if power < min(term.power for term in self.findings.terms) and (
                error_power is None or power <= error_power
            ):
                break
            claimed = self._claimed(self.families[number], power, residue)
            self._judge(f"coefficient of n^({power}){where}", claimed, estimate, max(self.scale, abs(claimed).mid()))
        if len(leading) == 1 and not leading[0].contains(0) and self._check_alone(points, leading[0], where):
            return
        for family, claimed, estimate in zip(self.families, leading, estimates, strict=False):
            if family[0].turn is not None or not family[0].base.imag < 0:
                self.is_independent &= claimed.contains(0)
                base = f" of the base {ball_text(family[0].base, 6)}" if family[0].turn is None else ""
                self.leading_digits.append(self._record(f"constant{base}{where}", claimed, estimate, self.scale))

    def _fit_orders(self, points: range) -> list[Estimate]:
        """With the answer's bases and leading power, the coefficient of every order."""
        growth = self.findings.growth
        ratios = [acb(1) if family[0].turn is not None else family[0].base / growth for family in self.families]
        phases = cache(lambda n: [ratio**n for ratio in ratios])

        def of_order(n: int, order: int) -> list[acb]:
            size = arb(n) ** as_fmpq(-order * self.fall)
            return [phase * size for phase in phases(n)]

        value_at = cache(lambda n: acb(self._exact_at(n) / (growth.mid() ** n * arb(n) ** as_fmpq(self.top))))
        return extrapolate(points, value_at, lambda _: [], of_order)

    def _check_alone(self, points: range, claimed: acb, where: str) -> bool:
        """Fit log |f| = n·log ρ + α·log n + log |C| + …, which takes nothing from the answer."""
        if not points or not (sign := self._exact_at(points[-1])) or self.families[0][0].turn is None:
            return False
        sign = 1 if sign > 0 else -1
        start = max((place + 1 for place, n in enumerate(points) if self._exact_at(n) * sign <= 0), default=0)
        estimates = extrapolate(
            points[start:],
            cache(lambda n: acb(arb(abs(self._exact_at(n))).log())),
            lambda n: [acb(n), acb(n).log()],
            lambda n, order: [acb(n) ** as_fmpq(-order * self.fall)],
        )
        if not estimates:
            return False
        rate, power, size = estimates[:3]
        growth = Estimate(rate.value.exp(), rate.doubt * abs(rate.value.exp()).mid())
        constant = Estimate(size.value.exp() * sign, size.doubt * abs(size.value.exp()).mid())
        checks = [
            ("growth rate", acb(self.findings.growth), growth, self.findings.growth.mid()),
            ("power of n", acb(as_fmpq(self.top)), power, arb(1)),
            ("constant", claimed, constant, abs(claimed).mid()),
        ]
        for name, *rest in checks:
            if size.doubt < _SETTLED:
                self._judge(name + where, *rest)
            digits = self._record(name + where, *rest)
        self.leading_digits.append(digits)
        return True

    def _record(self, name: str, claimed: acb, estimate: Estimate, scale: arb) -> int:
        gap = abs(claimed - estimate.value).upper() / scale
        digits = self.digits if gap < arb(10) ** -self.digits else max(0, int(-float(gap.log_base(10))))
        value = acb(estimate.value.real) if claimed.imag.is_zero() else estimate.value
        self.comparisons.append(Comparison(name, claimed, value.mid(), digits))
        return digits

    def _judge(self, name: str, claimed: acb, estimate: Estimate, scale: arb) -> None:
        allowed = _MARGIN * estimate.doubt + scale * arb(10) ** -self.digits
        if estimate.doubt < _SETTLED * scale and abs(claimed - estimate.value) > allowed:
            found = acb(estimate.value.real) if claimed.imag.is_zero() else estimate.value
            shown = 6 + max(0, int(float((scale / abs(claimed - found)).log_base(10))))
            self.contradictions.append(
                f"The {name} extrapolates to {ball_text(found.mid(), shown)}, not {ball_text(claimed, shown)}."
            )


def _are_akin(term: Term, other: Term) -> bool:
    if term.turn is not None or other.turn is not None:
        return term.turn is not None and other.turn is not None
    return term.base.overlaps(other.base)
