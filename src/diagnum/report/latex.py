"""An answer in LaTeX. It needs amsmath and nothing else, and MathJax renders it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flint import arb

from ..findings import Findings
from .notation import Formula, Notation, index_of, is_eventually_zero
from .numbers import real_text

_DOTS = r"\dots"
LATEX = Notation(
    letters={
        "growth": r"\rho",
        "modulus": r"\rho",
        "amplitude": "C",
        "angle": r"\theta",
        "phase": r"\varphi",
        "decay": r"\delta",
    },
    subscript="_{{{}}}",
    times=r"\,",
    brackets=r"\left({}\right)",
    exponent="^{{{}}}",
    logarithm=r"\log(n)",
    cosine=r"\cos({})",
    pi=r"\pi",
    congruence=r"n \equiv {} \pmod{{{}}}",
)


def _value(value: arb, digits: int) -> str:
    text = real_text(value, digits)
    relation = "=" if "±" in text or (value.is_exact() and text == real_text(value, digits + 40)) else r"\approx"
    return relation + " " + re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text).replace("±", r"\pm")


def _rows(findings: Findings) -> list[str]:
    left = f"f_{{{index_of(findings, _DOTS)}}}"
    if is_eventually_zero(findings):
        return [rf"{left} &= 0 \quad \text{{for all large }} n"]
    formula = Formula(findings, LATEX)
    rows = [
        f"{left} &= {line.expansion}" + (rf" \quad \text{{for }} {line.condition}" if line.condition else "")
        for line in formula.lines
    ]
    if formula.zeros:
        word, _, condition = formula.zeros.partition(" ")
        rows.append(rf"{left} &= 0 \quad \text{{{word} }} {condition}".rstrip())
    rows += [f"{name} &{_value(value, findings.digits)}" for _, name, value in formula.constants]
    return [*rows, r"\delta &< 1"] if findings.error_power is None else rows


def as_latex(findings: Findings, closed_forms: Sequence[str] = ()) -> str:
    """An `aligned` block, for use in math mode. None of the user's text goes into it."""
    rows = _rows(findings) + [line if "&" in line else f"& {line}" for line in closed_forms]
    if findings.status != "proved":
        rows.append(r"& \text{(conditional on unproved assumptions)}")
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
