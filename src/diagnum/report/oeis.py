"""An answer on one line of ASCII, in the style of the OEIS, and true as written."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from ..findings import Findings
from .notation import Formula, Notation, is_eventually_zero
from .numbers import leading_digits, real_text, upper_bound
from .text import TEXT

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


def _constant(name: str, value: arb, digits: int, closed_form: tuple[str, Fraction] | None) -> str:
    expansion = leading_digits(value, digits)
    if closed_form:
        radicals, pi_power = closed_form
        if pi_power:
            radicals = f"({radicals})" if " " in radicals else radicals
            radicals = f"{radicals} * Pi^({pi_power})".removeprefix("1 * ")
        return f"{name} = {radicals}" + (f" = {expansion}" if expansion and "..." in expansion else "")
    if expansion:
        return f"{name} = {expansion}"
    rounded = real_text(value, digits)
    return f"abs({name}) <= {upper_bound(value)}" if "±" in rounded else f"{name} = {rounded} (rounded)"


def as_oeis(findings: Findings, closed_forms: Mapping[str, tuple[str, Fraction]] | None = None) -> str:
    """With ~ only where the ratio tends to 1. Anything else, such as a cosine, gets = and its error term.

    `closed_forms` has proved radicals and a power of π for constants, by their names on the page of text.
    """
    start = "" if findings.status == "proved" else "Conjecture: "
    if is_eventually_zero(findings):
        return f"{start}a(n) = 0 for all large n."
    formula = Formula(findings, OEIS)
    clauses = [
        (f"a(n) ~ {line.equivalent}" if line.equivalent else f"a(n) = {line.expansion}")
        + (f" for {line.condition}" if line.condition else "")
        for line in formula.lines
    ]
    if formula.zeros:
        clauses.append(f"a(n) = 0 {formula.zeros}")
    constants = []
    for kind, name, value in formula.constants:
        name_in_text = TEXT.letters[kind] + name.removeprefix(OEIS.letters[kind])
        constants.append(_constant(name, value, findings.digits, (closed_forms or {}).get(name_in_text)))
    if findings.error_power is None and not all(line.equivalent for line in formula.lines):
        constants.append("q < 1")
    listed = " and ".join(filter(None, [", ".join(constants[:-1]), constants[-1]]))
    return f"{start}{'; '.join(clauses)}, where {listed}" + ("" if listed.endswith("...") else ".")
