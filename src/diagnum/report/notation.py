"""How the factors of a formula are spelt and multiplied, in text, in LaTeX and for the OEIS."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..findings import Findings
from .constants import Gammas, Named

_LONGEST_LIST = 8


class Notation(NamedTuple):
    """The strings with braces are templates for `str.format`."""

    letters: Mapping[str, str]  # for growth, modulus, amplitude, angle, phase and decay
    subscript: str
    times: str
    brackets: str
    exponent: str  # one that is negative, a fraction or longer than a digit
    logarithm: str
    cosine: str
    pi: str
    congruence: str
    quotient: str = ""  # where a slash will not do
    is_by_hand: bool = False  # as people write a closed form: radicals in place, and negative powers below the line

    def name(self, constant: Named) -> str:
        return self.letters[constant.kind] + (self.subscript.format(constant.number) if constant.number else "")

    def raised(self, base: str, power: Fraction | int) -> list[str]:
        """No factor, or one."""
        if power in (0, 1):
            return [base] * int(power)
        is_bare = power.denominator == 1 and power > 0 and (power < 10 or self.is_by_hand)
        return [f"{base}^{power}" if is_bare else base + self.exponent.format(power)]

    def size(self, power: Fraction, log_power: int) -> list[str]:
        return self.raised("n", power) + self.raised(self.logarithm, log_power)


@dataclass
class Product:
    """The factors above and below the line."""

    notation: Notation
    is_negative: bool = False
    above: list[str] = field(default_factory=list)
    below: list[str] = field(default_factory=list)

    def times_radicals(self, text: str) -> None:
        """For a number as `numbers.radicals` spells it, such as -3*sqrt(2)/4 or 1 + sqrt(5)."""
        outline = _outline(text)
        if " " in outline:
            self.above.append(f"({text})")
            return
        self.is_negative ^= text.startswith("-")
        line = outline.find("/") % (len(text) + 1)
        above, below = text[text.startswith("-") : line], text[line + 1 :]
        if set(_outline(below)) == {"("}:
            below = below[1:-1] if " " not in _outline(below[1:-1]) else below
        self.above += [above] * (above != "1")
        self.below += [below] * bool(below)

    def times_gammas(self, gammas: Gammas) -> None:
        for x, exponent in gammas:
            (self.above if exponent > 0 else self.below).extend(self.notation.raised(f"Gamma({x})", abs(exponent)))

    def times_powers(self, pi_power: Fraction, power: Fraction) -> None:
        """By hand: π^pi_power·n^power, as in sqrt(Pi*n)."""
        pi = self.notation.pi
        if power == -pi_power == Fraction(1, 2):
            self.above.append(f"sqrt(n/{pi})")
            return
        for base, exponent in [(f"{pi}*n", power)] if pi_power == power else [(pi, pi_power), ("n", power)]:
            size = abs(exponent)
            base = f"({base})" if "*" in base and size not in (1, Fraction(1, 2)) else base
            factors = [f"sqrt({base})"] if size == Fraction(1, 2) else self.notation.raised(base, size)
            (self.above if exponent > 0 else self.below).extend(factors)

    def __str__(self) -> str:
        text, below = self.notation.times.join(self.above) or "1", self.notation.times.strip().join(self.below)
        if below and self.notation.quotient:
            text = self.notation.quotient.format(text, below)
        elif below.isdigit() and " " not in text and not text.endswith("^n"):
            text += f"/{below}"
        elif below:
            text += f" / ({below})" if "*" in _outline(below) else f" / {below}"
        return "-" * self.is_negative + text


def _outline(text: str) -> str:
    """The text with each bracket, and all that stands in it, replaced by as many ( signs."""
    masked = None
    while masked != text:
        masked, text = text, re.sub(r"\([^()]*\)", lambda found: "#" * len(found[0]), text)
    return text.replace("#", "(")


def abridged(items: list[str], dots: str = "…") -> str:
    return ", ".join(items if len(items) <= _LONGEST_LIST else [*items[:3], dots, items[-1]])


def multiple_of(factor: Fraction, symbol: str, times: str = "") -> str:
    """As in n, 3n or 3n/2."""
    above = {0: "0", 1: symbol}.get(factor.numerator) or f"{factor.numerator}{times}{symbol}"
    return above if factor.denominator == 1 else f"{above}/{factor.denominator}"


def index_of(direction: Sequence[Fraction], dots: str = "…") -> str:
    """The index of the coefficient, as in 3n, 2n."""
    return abridged([multiple_of(entry, "n") for entry in direction], dots)


def is_eventually_zero(findings: Findings) -> bool:
    return not findings.terms and findings.growth.is_zero()
