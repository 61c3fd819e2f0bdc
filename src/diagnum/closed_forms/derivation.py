"""`--exact`: closed forms that are proved where the bases and coefficients are known exactly, and otherwise guessed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property

from flint import acb, arb

from ..algebra.functions import is_algebraic
from ..analysis.pipeline import Investigation, investigate
from ..findings import Findings
from ..numbers.algebraic import Algebraic
from ..numbers.precision import bits_for, working_precision
from ..numbers.radicals import Spelling
from ..numbers.recognition import recognise
from ..report.constants import Named, constants_of
from ..report.formula import real_form
from ..report.latex import LATEX
from ..runtime.budget import seconds_left, time_limit, work_limit
from ..series.plans import is_proved, is_zero, leaves
from .decay import decay_of
from .doubts import settled_findings
from .effort import attempt, share_of_time
from .forms import constant_of, form_of
from .parts import Scaled
from .proofs import Proofs
from .record import ClosedForm, ClosedForms, Constant, ExactPoint
from .sites import ExactSite

Prove = Callable[[Proofs, Named], Scaled]

_SECONDS = 60.0  # for proofs, where the caller has set no deadline
_SECONDS_FOR_THE_OTHER_METHOD = 4.0
_GUESSING_DIGITS, _GUESSING_DEGREE = 120, 8
_MOST_GUESSED_HALVES = 8  # in the power of 1/π
_MOST_POINTS = 32
_LONGEST_PRODUCT = 60  # characters
_NOT_RATIONAL = (
    "The function is not rational, so its numbers need not be algebraic. Forms with values of exp or log in them "
    "are not sought."
)
_CONNECTION = (
    "A constant from the differential equation comes from numerical continuation. It need not be an algebraic number "
    "times powers of π and Γ, and is proved so only where exact arithmetic gives it again."
)


def closed_forms(investigation: Investigation, findings: Findings, orders: int) -> ClosedForms:
    """Minimal polynomials and radicals for the growth rate, the constants of the formula, and the points."""
    if not findings.terms:
        return ClosedForms(form_of(Scaled(Algebraic.of(0))) if findings.growth.is_zero() else None, (), ())
    left = seconds_left()
    # Running out of this share of the time leaves some numbers unrecognised, but does not cost the answer.
    with work_limit(_SECONDS) if left is None else time_limit(0.8 * left), working_precision(128):
        decay = attempt(decay_of, investigation.plan, findings)
        derivation = _Derivation(investigation, findings, orders)
        points = derivation.points()
        growth, constants = derivation.growth(points), tuple(derivation.constants())
    remarks = []
    if not all(form and form.proved for form in (growth, *(constant.form for constant in constants))):
        remarks += [_NOT_RATIONAL] * (not investigation.problem.function.is_rational)
        remarks += [_CONNECTION] * (findings.method == "recurrence")
    return ClosedForms(growth, constants, points, decay, tuple(remarks))


def _guess(ball: arb, pi_powers: set[Fraction]) -> ClosedForm | None:
    """For a real number whose square, less a power of π, may be of low degree."""
    for pi_power in sorted(pi_powers, key=abs) if not ball.contains(0) else ():
        with working_precision(bits_for(_GUESSING_DIGITS) + 64):
            square = acb(ball * ball / arb.pi() ** int(2 * pi_power))
        if found := recognise([square].copy, lambda guess: guess[0].is_real(), _GUESSING_DEGREE):
            number = Algebraic.of(found[0]).root(2) * Algebraic.of(1 if ball > 0 else -1)
            return form_of(Scaled(number, pi_power), proved=False)
    return None


class _Derivation:
    def __init__(self, investigation: Investigation, findings: Findings, orders: int) -> None:
        self.investigation, self.findings, self.orders = investigation, findings, orders
        self.proofs = Proofs(findings, investigation.plan)
        self.parts = list(self.proofs.expansion.parts.values())
        self.sites = [site for part in self.parts for site in part.sites]

    @cached_property
    def _by_the_other_method(self) -> Proofs | None:
        """It may prove the same answer, and know exactly what this one knows only in digits."""
        problem, seed = self.investigation.problem, self.findings.seed
        if any(leaf.method == "recurrence" for leaf in leaves(self.investigation.plan)):
            method = "points" if problem.function.is_rational else None
        elif problem.function.is_rational:
            from ..analytic.expand.part import Singularities

            by_a_contour = any(isinstance(leaf, Singularities) for leaf in leaves(self.investigation.plan))
            method = "recurrence" if by_a_contour or self.findings.method == "recurrence" else None
        else:
            method = "recurrence" if is_algebraic(problem.function) else None
        with share_of_time(_SECONDS_FOR_THE_OTHER_METHOD):
            other = attempt(lambda: investigate(problem, seed=seed, method=method)) if method else None
        return self.proofs.by(other.plan) if other and is_proved([other.plan]) and not is_zero(other.plan) else None

    @cached_property
    def _sharper(self) -> dict[str, arb]:
        sharper = attempt(settled_findings, self.investigation, _GUESSING_DIGITS, self.orders)
        return (
            {named.label: named.value for named in constants_of(sharper, real_form(sharper)).values()}
            if sharper
            else {}
        )

    def _provers(self) -> Iterator[Proofs | None]:
        """The method that gave the orders comes first, since it is the quicker."""
        is_first = self.proofs.is_own or any(leaf.method == "recurrence" for leaf in leaves(self.investigation.plan))
        yield self.proofs if is_first else self._by_the_other_method
        yield self._by_the_other_method if is_first else self.proofs

    def _proved(self, prove: Prove, constant: Named, name: str, latex_name: str) -> Constant:
        """With no form, if it is not proved."""
        values = (attempt(prove, proofs, constant) for proofs in self._provers() if proofs)
        value = next(filter(None, values), None)
        return (value and attempt(constant_of, name, latex_name, value)) or Constant(name, latex_name, None)

    def _itself(self, prove: Prove, constant: Named) -> Constant:
        return self._proved(prove, constant, constant.label, LATEX.name(constant))

    def _through(self, function: str, prove: Prove, constant: Named) -> Constant:
        return self._proved(prove, constant, f"{function}({constant.label})", rf"\{function}({LATEX.name(constant)})")

    def _guessed(self, constant: Named, pi_powers: set[Fraction]) -> ClosedForm | None:
        ball = self._sharper.get(constant.label)
        return attempt(_guess, ball, pi_powers) if ball is not None and ball.overlaps(constant.value) else None

    def points(self) -> tuple[ExactPoint, ...]:
        return tuple(dict.fromkeys(self._point(site) for site in self.sites[:_MOST_POINTS]))

    def _point(self, exact: ExactSite) -> ExactPoint:
        names = exact.site.diagonal.names
        form = cache(lambda entry: attempt(lambda: form_of(Scaled(Algebraic.of(entry)))))
        point = attempt(lambda: exact.point)
        return ExactPoint(names, tuple(map(form, point)) if point else (None,) * len(names))

    def growth(self, points: tuple[ExactPoint, ...]) -> ClosedForm | None:
        proved = attempt(lambda: form_of(self.proofs.growth(), otherwise=self._power_of_point(points)))
        constant = self.proofs.constants[0]
        if proved is None and (others := self._by_the_other_method):
            proved = attempt(lambda: form_of(others.growth()))
        return proved or self._guessed(constant, {Fraction(0)})

    def _power_of_point(self, points: tuple[ExactPoint, ...]) -> Spelling | None:
        """The growth as ∏ coordinate^(-a), where one positive point decides it."""
        if (len(self.parts), len(self.sites)) != (1, 1) or not all(f and f.radicals for f in points[0].coordinates):
            return None
        if not all(entry.is_real() and entry.ball().real > 0 for entry in self.sites[0].point):
            return None
        powers: dict[ClosedForm, Fraction] = {}
        for form, step in zip(filter(None, points[0].coordinates), self.sites[0].site.diagonal.direction, strict=True):
            powers[form] = powers.get(form, 0) - Fraction(step, self.findings.stride)
        text = "*".join(f"({form.radicals})^({power})" for form, power in powers.items())
        latex = "".join(rf"\left({form.latex}\right)^{{{power}}}" for form, power in powers.items())
        return Spelling(text, latex) if len(text) <= _LONGEST_PRODUCT else None

    def _pi_powers(self) -> set[Fraction]:
        if all(part.sites for part in self.parts):
            whole = sum((part.sites[0].pi_power for part in self.parts), Fraction(0))
            return {whole, *(site.pi_power for site in self.sites)}
        return {Fraction(-halves, 2) for halves in range(-2, _MOST_GUESSED_HALVES + 1)}

    def constants(self) -> Iterator[Constant]:
        by_kind: dict[str, list[Named]] = {"amplitude": [], "angle": [], "phase": []}
        for constant in self.proofs.constants:
            by_kind.get(constant.kind, []).append(constant)
        amplitudes, angles, phases = by_kind.values()
        # The leading one, and then from the last, so that the lower orders are computed in one go.
        proved = {c.label: self._itself(Proofs.amplitude, c) for c in amplitudes[:1] + amplitudes[:0:-1]}
        for constant in amplitudes:
            found = proved[constant.label]
            yield found if found.form else replace(found, form=self._guessed(constant, self._pi_powers()))
        # One cosine is completed by its base and its complex amplitude, which fix θ and φ.
        if len(angles) == 1 and (piece := angles[0].piece) and piece.modulus is None and not piece.alternates:
            yield self._proved(Proofs.base, angles[0], "ρ·exp(iθ)", r"\rho e^{i\theta}")
            if len(amplitudes) == 1 and phases:
                yield self._proved(Proofs.complex_amplitude, phases[0], "C·exp(iφ)", r"C e^{i\varphi}")
        optional = [self._through("cos", Proofs.cosine, constant) for constant in angles]
        for constant in phases:
            found = self._itself(Proofs.phase, constant)
            optional.append(found if found.form else self._through("tan", Proofs.tangent, constant))
        yield from (found for found in optional if found.form)
