"""The expansion of g at one singularity ρ, given that g is analytic in |t| < |ρ|."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpq_poly

from ...errors import Reason, Refusal
from ...numbers.linear import is_nonzero
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.rationals import as_fmpq
from .deflation import Series
from .discs import Disc
from .frobenius import Family, falling
from .paths import plan_path
from .singularities import Ring, Singularity, ratios_to
from .summation import log2
from .unrolling import Start
from .witnesses import Approach, LocalForm

_LEAST_BITS = 168  # fewer would save little, and these are enough for most answers
_MOST_LOST_BITS = 1 << 17
_MOST_SKIPPING_BITS = 4000  # the exact terms that skipping needs take quadratic time and room


@dataclass(frozen=True)
class Branch:
    """Σ rows[n][k]·x^(exponent + n)·(log x)^k/k! is one family's share of g, without its analytic terms."""

    family: Family
    rows: list[list[acb]]


def _value(element: fmpq_poly, target: Singularity) -> acb:
    """At ρ, to the working precision however much cancels. It is not zero, unless it is the zero polynomial."""
    wanted, extra = ctx.prec, 32
    while True:
        with working_precision(wanted + extra):
            value = acb_poly(element.numer())(target.point()) / element.denom()
        if not element or value.rel_accuracy_bits() >= wanted:
            return value
        extra *= 4


class Connection:
    """`form` holds what a witness has proved of the expansion."""

    def __init__(self, series: Series, target: Singularity, ring: Ring, singularities: Sequence[Singularity]) -> None:
        if not series.operator[-1][0]:
            raise Refusal(Reason.NOT_APPLICABLE, "The differential equation has an irregular singular point at t = 0.")
        self.target, self.frobenius, self._series = target, target.frobenius(), series
        self.form: LocalForm | None = None
        self._ring, self.bits = ring, 0
        self._others, self._ratio_bits = ratios_to(target, [each for each in singularities if each is not target])
        with working_precision(self._ratio_bits):
            self._clearance = min([arb(1), *((other - 1).abs_lower() for other in self._others)])
        self._constants: list[acb] = []
        self._lay_discs(with_shortcuts=True)

    def _lay_discs(self, with_shortcuts: bool) -> None:
        series, ring, self._has_shortcuts = self._series, self._ring, with_shortcuts
        zeros = next(k for k, entry in enumerate(series.coefficients[-1].coeffs()) if entry)
        with working_precision(self._ratio_bits):
            path = plan_path(self._others, zeros > 0, len(series.operator) - 1, with_shortcuts)
        with working_precision(64 + max(joint.bits() for joint in path.joints)):
            if not all(abs(joint) < (1 if ring.is_exact else ring.inner / ring.outer) for joint in path.joints):
                raise Refusal(Reason.TOO_LARGE, "The moduli of two singularities could not be compared.")
        self._joints = path.joints
        kinds = [(1, zeros, self._at_origin), *[(1, 0, self._at_ordinary_point)] * (len(path.joints) - 1)]
        kinds.append((-1, self.frobenius.multiplicity, self._at_target))
        self._discs = [
            Disc(series.coefficients, self.target, centre, sign, radius, multiplicity, starts)
            for centre, radius, (sign, multiplicity, starts) in zip(path.centres, path.radii, kinds, strict=True)
        ]
        self._discs[0].exact_starts = self._at_origin if path.skips else None
        # Errors grow like the other solutions, which after a tiny first disc is by many powers of its radius.
        self._lost = 8 + 3 * len(path.joints) - int((len(series.operator) - 2) * log2(path.radii[0]))

    def _at_origin(self, count: int = 0) -> list[Start]:
        series, point = self._series, self.target.point()
        indicial = fmpq_poly([part[0] for part in series.operator], series.operator[-1][0])
        rows = [[point**n * term] for n, term in enumerate(series.terms(max(count, series.start)))]
        return [Start(fmpq(0), indicial, [1], rows)]

    def _at_ordinary_point(self) -> list[Start]:
        order = len(self._series.operator) - 1
        rows = [[acb(int(n == b)) for b in range(order)] for n in range(order)]
        return [Start(fmpq(0), falling(order), [1] * order, rows)]

    def _at_target(self) -> list[Start]:
        unit, starts = _value(self.frobenius.unit, self.target), []
        for family in self.frobenius.families:
            rows = [
                [
                    _value(row.numerators[k], self.target) / unit**row.power if k < len(row.numerators) else acb()
                    for row, width in zip(level, family.widths, strict=True)
                    for k in range(width)
                ]
                for level in zip(*family.solutions, strict=True)
            ]
            starts.append(Start(family.exponent, self.frobenius.indicial, family.widths, rows))
        return starts

    def _continued(self, bits: int) -> list[acb]:
        leaving, constants = self._discs[0].jets(self._joints[:1], bits), acb_mat([[1]])
        for i, disc in enumerate(self._discs[1:]):
            bases = disc.jets(self._joints[i : i + 2], bits)
            with working_precision(bits + 64):
                # From one basis straight to the next, the balls widen least.
                constants = bases[0].solve(leaving[-1], nonstop=True, algorithm="precond") * constants
            leaving = bases
        return [acb(entry.real) if self.target.is_real else entry for entry in constants.entries()]

    def refine(self, bits: int) -> None:
        """Until the best known of the connection constants has so many bits."""
        while self.bits < bits:
            if self._lost > _MOST_LOST_BITS:
                raise NeedsPrecision("continue the diagonal to a singularity")
            if self._discs[0].exact_starts and bits + self._lost > _MOST_SKIPPING_BITS:
                self._lay_discs(with_shortcuts=False)
            working = max(bits, _LEAST_BITS) + self._lost
            try:
                constants = self._continued(working)
            except NeedsPrecision:  # a shortcut passes nearer to singularities, where a tail may have no bound
                if not self._has_shortcuts:
                    raise
                self._lay_discs(with_shortcuts=False)
                continue
            known = max(0, *(entry.rel_accuracy_bits() for entry in constants if not entry.is_zero()))
            if not known or not all(entry.is_finite() for entry in constants):
                self._lost = 2 * self._lost + 64
                continue
            self._lost = max(self._lost, working - known + 16)
            if known > self.bits:
                self._constants, self.bits = constants, min(known, working)

    def restrict(self, form: LocalForm) -> None:
        """After `refine`."""
        before = sum(map(is_nonzero, self.singular_coefficients()))
        self.form = self.form & form if self.form else form
        if sum(map(is_nonzero, self.singular_coefficients())) < before:
            message = "Two proofs disagree on the powers at a singularity. This is a fault in diagnum."
            raise Refusal(Reason.COEFFICIENTS_DISAGREE, message)

    def _is_possible(self, family: Family, n: int, logs: int) -> bool:
        if not family.is_singular(n, logs) or self.form is None:
            return family.is_singular(n, logs)
        least, exponent = self.form.least, family.exponent + n
        if least is None or logs or self.form.ramification % exponent.q:
            return False
        return exponent >= as_fmpq(least)

    def branches(self, count: int = 0) -> list[Branch]:
        """After `refine`: through the last exponent of each family, and for `count` rows at least."""
        branches, constants = [], iter(self._constants)
        solutions = self._discs[-1].rows(count, self.bits)
        with working_precision(self.bits + 64):
            for family, (start, rows) in zip(self.frobenius.families, solutions, strict=True):
                parts = [
                    (constant, places)
                    for places, own, constant in zip(start.spans(), family.places, constants, strict=False)
                    if self._is_possible(family, *own) or not family.is_singular(*own)
                ]
                combined = [
                    [
                        sum((constant * row[places[k]] for constant, places in parts if k < len(places)), acb())
                        if self._is_possible(family, n, k)
                        else acb()
                        for k in range(max(family.widths))
                    ]
                    for n, row in enumerate(rows)
                ]
                branches.append(Branch(family, combined))
        return branches

    def singular_coefficients(self) -> list[acb]:
        """Those that are not proved zero. g is analytic at ρ if and only if all of them vanish."""
        return [entry for branch in self.branches() for row in branch.rows for entry in row if not entry.is_zero()]

    def leading_doubt(self) -> tuple[fmpq, acb] | None:
        """The exponent and coefficient of the most singular term that is not proved zero, if its ball contains 0."""
        terms = {
            (branch.family.exponent + n, -k): entry
            for branch in self.branches()
            for n, row in enumerate(branch.rows)
            for k, entry in enumerate(row)
            if not entry.is_zero()
        }
        return (min(terms)[0], terms[min(terms)]) if terms and not is_nonzero(terms[min(terms)]) else None

    def digits_of_zero(self) -> int:
        """By how many digits the singular coefficients are below the largest constant."""
        bits = max(map(log2, self._constants)) - max(map(log2, self.singular_coefficients()))
        return int(bits * 0.30102)

    def approach(self) -> Approach:
        """The same in terms of G(t) = t^shift·g(t^period), at the principal root of ρ."""
        period, last = self._series.period, self._discs[-1]

        def point() -> acb:
            return self.target.point().root(period)

        def value(share: fmpq) -> acb:
            self.refine(ctx.prec)
            with working_precision(ctx.prec + 32 + share.q.bit_length()):
                near = acb((1 - share) ** period)
            (jets,) = last.jets([near], ctx.prec)
            total = (jets * acb_mat([[constant] for constant in self._constants]))[0, 0]
            return total * (point() * (1 - share)) ** self._series.shift

        mantissa, exponent = self._clearance.man_exp()
        # At most half the clearance, which is enough since (1 + s/period)^period < 1 + 2s.
        reach = fmpq(2) ** int(exponent + mantissa.bit_length() - 2) / period
        return Approach(self.target.polynomial.inflate(period), point, reach, value)
