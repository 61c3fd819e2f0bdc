"""What is shown exactly without `--exact`, since its digits suggest a proof and the proof is cheap."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import acb, arb, fmpz_mat

from ..algebra.univariate import is_long
from ..findings import Findings
from ..numbers.algebraic import decide
from ..numbers.precision import working_precision
from ..numbers.radicals import radicals
from ..numbers.roots import positive_root
from ..report.constants import NOTHING, Form, Known, Named
from ..series.plans import Plan, growth_of, leaves
from .effort import attempt, share_of_time
from .parts import Scaled
from .proofs import Proofs, phase_in_turns

_SECONDS = 2.0
_MOST_VARIABLES = 12  # in one part
_BITS = 224
_MOST_HEIGHT_BITS = 48
_MOST_CONSTANTS = 80
_MOST_DEGREE = 32  # in one variable


def plain_forms(plan: Plan, findings: Findings) -> Known:
    """Zeros, phases that are rational multiples of π, and a growth rate and constants of degree at most 2."""
    if not findings.terms or any(leaf.question.dimension > _MOST_VARIABLES for leaf in leaves(plan)):
        return NOTHING
    with share_of_time(_SECONDS), working_precision(128):
        decay, proofs = None, Proofs(findings, plan)
        if findings.error_power is None:
            from .decay import decay_of

            decay = attempt(decay_of, plan, findings)
        growth = _short(proofs.growth) if attempt(_looks_quadratic, plan, findings.stride) else None
        forms = dict(_constants(plan, proofs, has_short_growth=growth is not None))
    return Known(forms | {proofs.constants[0].label: growth} if growth else forms, decay)


def _looks_quadratic(plan: Plan, stride: int) -> bool:
    with working_precision(_BITS):
        rate = positive_root(growth_of(plan), stride)
        if not 2**-_MOST_HEIGHT_BITS < rate < 2**_MOST_HEIGHT_BITS:
            return False
        powers = [value / (1 + rate) ** 2 for value in (arb(1), rate, rate * rate)]
        scaled = [(value.mid() * 2 ** (_BITS - 24)).mid().floor().unique_fmpz() for value in powers]
        reduced = fmpz_mat([[int(i == j) for j in range(3)] + [scaled[i]] for i in range(3)]).lll()
        relation = [reduced[0, j] for j in range(3)]
        residual = sum((acb(value) * whole for value, whole in zip(powers, relation, strict=True)), acb(0))
        return residual.contains(0) and all(whole.bit_length() <= _MOST_HEIGHT_BITS for whole in relation)


def _form(value: Scaled) -> Form:
    number, spelling = value.number, radicals(value.number)
    minpoly, pi_power = tuple(map(int, number.polynomial.coeffs())), Fraction(0) if number.is_zero() else value.pi_power
    return Form(minpoly, decide(number.ball), spelling.text if spelling else None, pi_power)


def _short(prove: Callable[..., Scaled], *arguments: Named) -> Form | None:
    value = attempt(prove, *arguments)
    return attempt(_form, value) if value and value.number.degree <= 2 and not value.gammas else None


def _leads(constant: Named) -> bool:
    return constant.kind == "amplitude" and constant.number <= 1


def _constants(plan: Plan, proofs: Proofs, has_short_growth: bool) -> Iterator[tuple[str, Form]]:
    is_few = len(proofs.constants) <= _MOST_CONSTANTS
    may_be_plain = has_short_growth and attempt(proofs.expansion.is_free_of_pi)
    # At a high degree, digits that suggest a simple phase mostly come from terms that are too slight to show.
    has_phases = is_few and (has_short_growth or not any(is_long(leaf.question, _MOST_DEGREE) for leaf in leaves(plan)))
    # The leading one, and then from the last, so that each point's lower orders are computed in one go.
    for constant in sorted(proofs.constants, key=_leads)[::-1]:
        form, may_be_short = None, may_be_plain and (is_few or _leads(constant))
        if constant.kind == "amplitude" and (may_be_short or constant.value.contains(0) or constant.value.is_exact()):
            form = _short(proofs.amplitude, constant)
        elif constant.kind == "phase" and has_phases and phase_in_turns(constant) is not None:
            form = _short(proofs.phase, constant)
        if form:
            yield constant.label, form
