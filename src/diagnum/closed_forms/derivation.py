"""From an investigation to closed forms: proved where the points are known exactly, and otherwise guessed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import TypeVar

from flint import acb, arb, ctx, fmpq

from ..analysis.pipeline import Investigation
from ..errors import Refusal
from ..findings import Findings
from ..numbers.algebraic import Algebraic, TooComplicated, decide
from ..numbers.precision import NeedsPrecision, bits_for, working_precision
from ..numbers.radicals import Spelling, radicals
from ..numbers.recognition import recognise
from ..report.formula import Case, Piece, real_form
from ..report.latex import LATEX
from ..report.notation import Formula, Notation
from ..report.numbers import as_fmpq, ball_from_json, ball_to_json
from ..report.text import TEXT
from ..runtime.budget import checkpoint, seconds_left, time_limit
from .expansion import ExactExpansion, Wave, top_power
from .record import ClosedForm, ClosedForms, Constant, ExactPoint
from .sites import ExactSite

Result = TypeVar("Result")

_SECONDS = 60.0  # for proofs, where the caller has set no deadline
_GUESSING_DIGITS, _GUESSING_DEGREE = 120, 8
_MOST_POINTS = 32
_LONGEST_PRODUCT = 60  # characters


def closed_forms(investigation: Investigation, findings: Findings) -> ClosedForms:
    """Minimal polynomials and radicals for the growth rate, the constants of the formula, and the points."""
    if not findings.terms:
        return ClosedForms(_form(Algebraic.of(0)) if findings.growth.is_zero() else None, (), ())
    left = seconds_left()
    derivation = _Derivation(investigation, findings)
    # Running out of this share of the time leaves some numbers unrecognised, but does not cost the answer.
    with time_limit(_SECONDS if left is None else 0.8 * left), working_precision(128):
        points = derivation.points()
        return ClosedForms(derivation.growth(points), tuple(derivation.constants()), points)


def _attempt(work: Callable[[], Result]) -> Result | None:
    try:
        checkpoint("finding closed forms")
        return work()
    except (TooComplicated, Refusal):
        return None


def _form(
    number: Algebraic, pi_power: Fraction = Fraction(0), proved: bool = True, otherwise: Spelling | None = None
) -> ClosedForm:
    def disc() -> dict[str, str]:
        ball = acb(number.ball().real) if is_real else number.ball()
        written = ball_to_json(ball, ctx.prec // 6)
        if ball.rel_accuracy_bits() < 64 or not number.isolates(ball_from_json(written)):
            raise NeedsPrecision("isolate a root")
        return written

    is_real = number.is_real()
    text, latex = radicals(number) or otherwise or (None, None)
    minpoly = tuple(map(int, number.polynomial.coeffs()))
    return ClosedForm(minpoly, tuple(decide(disc).values()), text, latex, pi_power, proved)


def _names(findings: Findings, notation: Notation, kind: str) -> list[str]:
    return [name for own_kind, name, _ in Formula(findings, notation).constants if own_kind == kind]


def _pieces(findings: Findings) -> list[tuple[Case, Piece]]:
    return [(case, piece) for case in real_form(findings) for piece in case.pieces]


def _guess(ball: arb, pi_powers: set[Fraction]) -> ClosedForm | None:
    """For a real number whose square, less a power of π, may be of low degree."""
    for pi_power in sorted(pi_powers) if not ball.contains(0) else ():
        with working_precision(bits_for(_GUESSING_DIGITS) + 64):
            square = acb(ball * ball / arb.pi() ** int(2 * pi_power))
        if found := recognise([square].copy, lambda guess: guess[0].is_real(), _GUESSING_DEGREE):
            return _form(Algebraic.of(found[0]).root(2) * Algebraic.of(1 if ball > 0 else -1), pi_power, proved=False)
    return None


class _Derivation:
    def __init__(self, investigation: Investigation, findings: Findings) -> None:
        self.investigation, self.findings, self.plan = investigation, findings, investigation.plan
        powers = [term.power for term in findings.terms]
        self.orders = int(max(powers) - min(powers)) + 1
        self.expansion = ExactExpansion(self.plan, int(top_power(self.plan) - min(powers)) + 1)
        self.sites = [site for sites in self.expansion.sites.values() for site in sites]

    @cached_property
    def _sharper(self) -> Findings:
        return self.investigation.findings(_GUESSING_DIGITS, self.orders)

    def points(self) -> tuple[ExactPoint, ...]:
        return tuple(self._point(site) for site in self.sites[:_MOST_POINTS])

    def _point(self, exact: ExactSite) -> ExactPoint:
        names = exact.site.diagonal.names
        form_of = cache(lambda entry: _attempt(lambda: _form(Algebraic.of(entry))))
        point = _attempt(lambda: exact.point)
        return ExactPoint(names, tuple(map(form_of, point)) if point else (None,) * len(names))

    def growth(self, points: tuple[ExactPoint, ...]) -> ClosedForm | None:
        def prove() -> ClosedForm:
            growth = self.expansion.growth(self.plan).root(self.findings.stride)
            return _form(_checked(growth, self.findings.growth), otherwise=self._power_of_point(points))

        return _attempt(prove) or _attempt(lambda: _guess(self._sharper.growth, {Fraction(0)}))

    def _power_of_point(self, points: tuple[ExactPoint, ...]) -> Spelling | None:
        """The growth as ∏ coordinate^(-a), where one positive point decides it."""
        if len(self.sites) > 1 or not all(form and form.radicals for form in points[0].coordinates):
            return None
        if not all(entry.is_real() and entry.ball().real > 0 for entry in self.sites[0].point):
            return None
        powers: dict[ClosedForm, Fraction] = {}
        for form, step in zip(filter(None, points[0].coordinates), self.sites[0].site.diagonal.direction, strict=True):
            powers[form] = powers.get(form, 0) - Fraction(step, self.findings.stride)
        text = "*".join(f"({form.radicals})^({power})" for form, power in powers.items())
        latex = "".join(rf"\left({form.latex}\right)^{{{power}}}" for form, power in powers.items())
        return Spelling(text, latex) if len(text) <= _LONGEST_PRODUCT else None

    def constants(self) -> Iterator[Constant]:
        pieces = _pieces(self.findings)
        names = zip(_names(self.findings, TEXT, "amplitude"), _names(self.findings, LATEX, "amplitude"), strict=True)
        for place, ((name, latex_name), (case, piece)) in enumerate(zip(names, pieces, strict=True)):
            form = _attempt(partial(self._proved, case, piece)) or _attempt(partial(self._guessed, place, piece))
            yield Constant(name, latex_name, form)
        # One cosine is completed by its base and its complex amplitude, which fix θ and φ.
        waving = [piece for _, piece in pieces if piece.angle is not None]
        if len(_names(self.findings, TEXT, "angle")) == 1 and waving[0].modulus is None and not waving[0].alternates:
            yield Constant("ρ·exp(iθ)", r"\rho e^{i\theta}", _attempt(lambda: _form(self._wave(waving[0]).base)))
            if len(pieces) == 1 and waving[0].phase is not None:
                yield Constant("C·exp(iφ)", r"C e^{i\varphi}", _attempt(lambda: self._complex_amplitude(waving[0])))

    def _base(self, piece: Piece) -> acb:
        angle = 2 * arb.pi() * as_fmpq(piece.angle) if isinstance(piece.angle, Fraction) else piece.angle
        modulus = self.findings.growth if piece.modulus is None else piece.modulus
        return acb(0, 0 if angle is None else angle).exp() * modulus * (-1 if piece.alternates else 1)

    def _wave(self, piece: Piece) -> Wave:
        base = self._base(piece)
        rivals = [term for term in self.findings.terms if term.power == piece.power and term.base.overlaps(base)]
        if len(rivals) != 1 or (self.findings.stride > 1 and piece.angle is not None):
            raise TooComplicated
        return self.expansion.of_base(piece.power, base**self.findings.stride)

    def _complex_amplitude(self, piece: Piece) -> ClosedForm:
        wave = self._wave(piece)
        return _form(wave.coefficient * Algebraic.of(2), wave.pi_power)

    def _proved(self, case: Case, piece: Piece) -> ClosedForm:
        stride = self.findings.stride
        if case.period > stride:
            value, pi_power = self.expansion.in_class(piece.power, case.residue // stride)
        else:
            _, value, pi_power = self._wave(piece)
            if piece.angle is not None:
                value = abs(value) * Algebraic.of(-2 if piece.amplitude < 0 else 2)
        if stride > 1:
            value *= Algebraic.of(fmpq(stride) ** -piece.power.numerator).root(piece.power.denominator)
        value = _checked(value, piece.amplitude / arb.pi() ** as_fmpq(pi_power))
        return _form(value, pi_power if value.polynomial[0] else Fraction(0))

    def _guessed(self, place: int, piece: Piece) -> ClosedForm | None:
        sharper = _pieces(self._sharper)
        if place >= len(sharper) or not (ball := sharper[place][1].amplitude).overlaps(piece.amplitude):
            return None
        whole = sum((sites[0].pi_power for sites in self.expansion.sites.values()), Fraction(0))
        return _guess(ball, {whole, *(site.pi_power for site in self.sites)})


def _checked(number: Algebraic, ball: arb) -> Algebraic:
    """The exact and the numerical expansion are computed apart, so each checks the other."""
    is_zero = number.polynomial[0] == 0
    if ball.contains(0) != is_zero or not decide(number.ball).overlaps(acb(ball)):
        raise TooComplicated
    return number
