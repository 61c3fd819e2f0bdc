"""An answer on one line of ASCII, in the style of the OEIS, and true as written."""

from __future__ import annotations

from flint import arb, fmpq

from ..findings import Findings
from ..numbers.precision import bits_for, working_precision
from .constants import NOTHING, Form, Known, Named, transcendental_factor
from .lines import Formula
from .notation import Notation, is_eventually_zero
from .numbers import leading_digits, real_text, upper_bound
from .polynomials import polynomial_text

OEIS = Notation(
    letters={"growth": "d", "modulus": "d", "amplitude": "c", "angle": "t", "phase": "p", "decay": "q"},
    subscript="{}",
    times=" * ",
    brackets="({})",
    exponent="^({})",
    logarithm="log(n)",
    cosine="cos({})",
    pi="Pi",
    congruence="n == {} (mod {})",
)
_LONGEST_POLYNOMIAL = 3000  # characters
_FUNCTIONS = {"angle": "cos", "phase": "tan"}


def _in_digits(name: str, value: arb, digits: int) -> str:
    if expansion := leading_digits(value, digits):
        return f"{name} = {expansion}"
    rounded = real_text(value, digits)
    return f"abs({name}) <= {upper_bound(value)}" if "±" in rounded else f"{name} = {rounded} (rounded)"


def _by_an_inverse(function: str, constant: Named, known: Known) -> str | None:
    """Only on the inverse's own branch, 0 < t < π or |p| < π/2. A ball across its end may hold a number beyond it."""
    value = constant.value
    if not (0 < value < arb.pi() if function == "cos" else abs(value) < arb.pi() / 2):
        return None
    inner = known.of(f"{function}({constant.label})", getattr(value, function)())
    return f"arc{function}({inner.radicals})" if inner and inner.radicals else None


def _in_closed_form(constant: Named, form: Form | None, known: Known, digits: int) -> str:
    name, value, radicals = OEIS.name(constant), constant.value, form and form.radicals
    with working_precision(bits_for(digits) + 64):
        if function := _FUNCTIONS.get(constant.kind):
            form, radicals = None, _by_an_inverse(function, constant, known)
        elif form:
            value /= transcendental_factor(form.pi_power, form.gammas)
    if form and not radicals and len(form.minpoly) == 2:
        fraction = str(fmpq(-form.minpoly[0], form.minpoly[1]))
        radicals = fraction if len(fraction) <= _LONGEST_POLYNOMIAL else None
    if radicals:
        expansion = leading_digits(value, digits)
        return f"{name} = {radicals}" + (f" = {expansion}" if expansion and "..." in expansion else "")
    written = _in_digits(name, value, digits)
    polynomial = polynomial_text(form.minpoly, name, times="*") if form else ""
    return f"{written} is a root of {polynomial}" if 0 < len(polynomial) <= _LONGEST_POLYNOMIAL else written


def as_oeis(findings: Findings, known: Known = NOTHING, by_hand: bool = False) -> str:
    """With ~ only where the ratio tends to 1. Anything else, such as a cosine, gets = and its error term."""
    start = "" if findings.status == "proved" else "Conjecture: "
    if is_eventually_zero(findings):
        return f"{start}a(n) = 0 for all large n."
    formula = Formula(findings, OEIS._replace(is_by_hand=by_hand), known)
    clauses = [
        (f"a(n) ~ {line.equivalent}" if line.equivalent else f"a(n) = {line.expansion}")
        + (f" for {line.condition}" if line.condition else "")
        for line in formula.lines
    ]
    if formula.zeros:
        clauses.append(f"a(n) = 0 {formula.zeros}")
    line = start + "; ".join(clauses)
    constants = [
        _in_closed_form(constant, form, known, findings.digits)
        if by_hand
        else _in_digits(OEIS.name(constant), constant.value, findings.digits)
        for constant, form in formula.constants
    ]
    if formula.is_whole:
        line += ("," if formula.lines[0].condition or formula.zeros else "") + " for all large n"
    elif findings.error_power is None and not all(line.equivalent for line in formula.lines):
        constants.append(f"q = {known.decay}" if known.decay else "q < 1")
    if constants:
        line += ", where " + " and ".join(filter(None, [", ".join(constants[:-1]), constants[-1]]))
    return line + ("" if line.endswith("...") else ".")
