"""An answer in LaTeX. It needs amsmath and nothing else, and MathJax renders it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flint import arb

from ..findings import Findings
from .constants import NOTHING, Known
from .lines import Formula
from .notation import Notation, index_of, is_eventually_zero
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
    quotient=r"\frac{{{}}}{{{}}}",
    brackets=r"\left({}\right)",
    exponent="^{{{}}}",
    logarithm=r"\log(n)",
    cosine=r"\cos({})",
    pi=r"\pi",
    congruence=r"n \equiv {} \pmod{{{}}}",
)


def in_latex(decimal: str) -> str:
    return re.sub(r"e(-?\d+)", r" \\times 10^{\1}", decimal).replace("±", r"\pm")


def _value(value: arb, digits: int) -> str:
    text = real_text(value, digits)
    relation = "=" if "±" in text or (value.is_exact() and text == real_text(value, digits + 40)) else r"\approx"
    return f"{relation} {in_latex(text)}"


def _rows(findings: Findings, known: Known) -> list[str]:
    left = "a(n)" if findings.translation else f"f_{{{index_of(findings.direction, _DOTS)}}}"
    if is_eventually_zero(findings):
        return [rf"{left} &= 0 \quad \text{{for all large }} n"]
    formula = Formula(findings, LATEX, known)
    rows = [
        f"{left} &= {line.expansion}" + (rf" \quad \text{{for }} {line.condition}" if line.condition else "")
        for line in formula.lines
    ]
    if formula.zeros:
        word, _, condition = formula.zeros.partition(" ")
        rows.append(rf"{left} &= 0 \quad \text{{{word} }} {condition}".rstrip())
    if formula.is_whole:
        rows.append(r"& \text{for all large } n")
    rows += [f"{LATEX.name(constant)} &{_value(constant.value, findings.digits)}" for constant, _ in formula.constants]
    if findings.error_power is None and not formula.is_whole:
        rows.append(rf"\delta &= {in_latex(known.decay)}" if known.decay else r"\delta &< 1")
    return rows


def as_latex(findings: Findings, known: Known = NOTHING, closed_forms: Sequence[str] = ()) -> str:
    """An `aligned` block, for use in math mode. None of the user's text goes into it."""
    rows = _rows(findings, known) + [line if "&" in line else f"& {line}" for line in closed_forms]
    if findings.status != "proved":
        rows.append(r"& \text{(conditional on unproved assumptions)}")
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
