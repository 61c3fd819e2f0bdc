"""An answer on one line of ASCII, in the style of the OEIS, and true as written."""

from __future__ import annotations

from flint import arb

from ..findings import Findings
from .notation import Formula, Notation, is_eventually_zero
from .numbers import leading_digits, real_text, upper_bound

OEIS = Notation(
    letters={"growth": "d", "modulus": "d", "amplitude": "c", "angle": "t", "phase": "p", "decay": "q"},
    subscript="{}",
    times=" * ",
    brackets="({})",
    exponent="n^({})",
    cosine="cos({})",
    pi="Pi",
    congruence="n == {} (mod {})",
)


def _constant(name: str, value: arb, digits: int) -> str:
    if expansion := leading_digits(value, digits):
        return f"{name} = {expansion}"
    rounded = real_text(value, digits)
    return f"abs({name}) <= {upper_bound(value)}" if "±" in rounded else f"{name} = {rounded} (rounded)"


def as_oeis(findings: Findings) -> str:
    """With ~ only where the ratio tends to 1. Anything else, such as a cosine, gets = and its error term."""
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
    constants = [_constant(name, value, findings.digits) for _, name, value in formula.constants]
    if findings.error_power is None and not all(line.equivalent for line in formula.lines):
        constants.append("q < 1")
    listed = " and ".join(filter(None, [", ".join(constants[:-1]), constants[-1]]))
    return f"{start}{'; '.join(clauses)}, where {listed}" + ("" if listed.endswith("...") else ".")
