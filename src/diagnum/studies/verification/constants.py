"""The constants of an expansion beside those extrapolated from exact coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from flint import acb, arb, fmpq

from ...findings import Findings
from ...numbers.rationals import as_fmpq
from ...report.numbers import ball_text
from ...report.verification.evidence import Comparison
from .classes import Shape, Slot
from .errors import factorial_scale
from .extrapolation import Estimate, doubt_of

_MOST_CLASSES = 6
MARGIN = 1000  # times an estimate's doubt, before a difference counts as a contradiction
_SETTLED = 1e-3  # the relative doubt below which an extrapolation counts as converged
_SPARE_DIGITS = 6
_LATE_POINTS = 8


def shared_digits(gap: arb, most: int) -> int:
    """Of two numbers with this relative difference."""
    if not gap.is_finite():
        return 0
    return most if gap.upper() < arb(10) ** -most else max(0, int(-float(gap.upper().log_base(10))))


class ConstantChecks:
    """`growth_gap` is how far, relatively, the coefficients leave the growth rate in doubt or put it elsewhere.

    The residue class of n = `suspect` is always among those that are fitted.
    """

    def __init__(
        self, findings: Findings, exact: Sequence[fmpq | arb], digits: int, hidden_period: int, suspect: int
    ) -> None:
        self.findings, self.digits = findings, digits
        self.shape = shape = Shape(findings, hidden_period)
        self.scaled_at = cache(lambda n: exact[n // findings.stride] / factorial_scale(findings, n))
        self.scale = max(abs(term.coefficient).mid() for term in findings.terms if term.power == shape.top)
        self.comparisons: list[Comparison] = []
        self.leading_digits: list[int] = []
        self.contradictions: list[str] = []
        self.is_settled = self.is_independent = True
        self.growth_gap = arb(0)
        last, zeros = findings.stride * (len(exact) - 1), set(findings.zero_classes)
        residues = range(0, min(shape.period, last + 1), findings.stride)
        live = [residue for residue in residues if residue % findings.period not in zeros]
        chosen = {*live[:: -(-len(live) // _MOST_CLASSES) or 1], suspect % shape.period}
        for residue in filter(chosen.__contains__, live):
            points = range(residue or shape.period, last + 1, shape.period)
            self._check_class(residue, points[1:] if 1 in points else points)

    def _claimed(self, slot: Slot, residue: int) -> acb:
        return self.shape.families[slot.family].coefficient(slot, residue, self.findings.growth)

    def _is_claimed(self, slot: Slot) -> bool:
        """Whether the answer gives this coefficient, or says by its error that it is zero."""
        findings = self.findings
        if findings.error_power is None:
            return slot.power >= min(term.power for term in findings.terms) - 1
        return (slot.power, slot.logs) > (findings.error_power, findings.error_log_power)

    def _check_class(self, residue: int, points: range) -> None:
        shape, enough = self.shape, arb(10) ** -(self.digits + _SPARE_DIGITS)
        where = f" for n ≡ {residue} (mod {shape.period})" if shape.period > self.findings.stride else ""
        # Where the coefficients are still far below the formula, any fit would look steady beside the formula.
        sizes = [abs(shape.normalised(self.scaled_at(n), n)).mid() for n in points[-_LATE_POINTS:]]
        size = min(self.scale, max([size for size in sizes if size > 0], default=self.scale))
        fitted = shape.fit(points, self.scaled_at, size, enough)
        doubt = doubt_of([estimate for slot, estimate in fitted.items() if slot.power == shape.top]) / size
        self.is_settled &= bool(doubt < _SETTLED)
        for slot in filter(self._is_claimed, fitted if doubt < _SETTLED else ()):
            claimed, logs = self._claimed(slot, residue), f"·(log n)^{slot.logs}" * (slot.logs > 0)
            name = f"coefficient of n^({slot.power}){logs}{where}"
            self._judge(name, claimed, fitted[slot], max(self.scale, abs(claimed).mid()))
        leading = [Slot(family, shape.top, shape.top_logs) for family in range(len(shape.families))]
        claimed = self._claimed(leading[0], residue)
        alone = [] if claimed.contains(0) else shape.fit_alone(points, self.scaled_at, enough)
        if alone and self._check_alone(alone, claimed, where, doubt):
            return
        self.growth_gap = self.growth_gap.max(doubt) if doubt < _SETTLED else self.growth_gap
        for slot in leading if fitted else ():
            family, claimed = shape.families[slot.family], self._claimed(slot, residue)
            if not (family.ratio**shape.period).imag < 0:
                self.is_independent &= claimed.contains(0)
                base = "" if family.is_real else f" of the base {ball_text(family.ratio * self.findings.growth, 6)}"
                self.leading_digits.append(self._record(f"constant{base}{where}", claimed, fitted[slot], self.scale))

    def _check_alone(self, estimates: list[Estimate], claimed: acb, where: str, other_doubt: arb) -> bool:
        """Whether these estimates are the ones to show: they are, unless they have under half the other's digits."""
        growth, power, constant = estimates
        checks = [
            ("growth rate", acb(self.findings.growth), growth, self.findings.growth.mid()),
            ("power of n", acb(as_fmpq(self.shape.top)), power, arb(1)),
            ("constant", claimed, constant, abs(claimed).mid()),
        ]
        doubt = (constant.doubt / abs(constant.value)).mid()
        if doubt < _SETTLED and not other_doubt < doubt * _SETTLED:
            gap = (abs(growth.value - self.findings.growth) + growth.doubt) / self.findings.growth
            self.growth_gap = self.growth_gap.max(gap.mid())
            for name, *rest in checks:
                self._judge(name + where, *rest)
        if other_doubt < _SETTLED and doubt > other_doubt.max(arb(10) ** (-2 * self.digits)).sqrt():
            return False
        self.leading_digits.append([self._record(name + where, *rest) for name, *rest in checks][-1])
        return True

    def _record(self, name: str, claimed: acb, estimate: Estimate, scale: arb) -> int:
        digits = shared_digits(abs(claimed - estimate.value) / scale, self.digits)
        value = acb(estimate.value.real) if claimed.imag.is_zero() else estimate.value
        self.comparisons.append(Comparison(name, claimed, value.mid(), digits))
        return digits

    def _judge(self, name: str, claimed: acb, estimate: Estimate, scale: arb) -> None:
        allowed = (MARGIN * estimate.doubt).min(scale / 10) + scale * arb(10) ** -self.digits
        if estimate.doubt < _SETTLED * scale and abs(claimed - estimate.value) > allowed:
            found = acb(estimate.value.real) if claimed.imag.is_zero() else estimate.value
            shown = 6 + shared_digits(abs(claimed - found) / scale, self.digits)
            self.contradictions.append(
                f"The {name} extrapolates to {ball_text(found.mid(), shown)}, not {ball_text(claimed, shown)}."
            )
