"""The real form of an expansion as a formula, in any notation.

Constants get names, and their values are listed apart: with a rounded number raised to the n, no formula is true.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..findings import Findings
from .formula import Case, Piece, real_form

_LONGEST_LIST = 8


class Notation(NamedTuple):
    """How to spell the parts of a formula. The strings with braces are templates for `str.format`."""

    letters: dict[str, str]  # for growth, modulus, amplitude, angle, phase and decay
    subscript: str
    times: str
    brackets: str
    exponent: str  # of n, when it is negative or a fraction
    cosine: str
    pi: str
    congruence: str


class Line(NamedTuple):
    """The right-hand side for the n that meet `condition`. If `equivalent` is set, the sequence is ~ to that."""

    condition: str
    expansion: str
    equivalent: str | None


def abridged(items: list[str], dots: str = "…") -> str:
    return ", ".join(items if len(items) <= _LONGEST_LIST else [*items[:3], dots, items[-1]])


def multiple_of(factor: Fraction, symbol: str, times: str = "") -> str:
    """As in n, 3n or 3n/2."""
    above = {0: "0", 1: symbol}.get(factor.numerator) or f"{factor.numerator}{times}{symbol}"
    return above if factor.denominator == 1 else f"{above}/{factor.denominator}"


class Formula:
    """`lines` hold the cases, `zeros` says where the sequence vanishes, and `constants` has (kind, name, value)."""

    def __init__(self, findings: Findings, notation: Notation) -> None:
        self.findings = findings
        self.notation = notation
        cases = real_form(findings)
        self._values: dict[str, dict[object, arb]] = {kind: {} for kind in notation.letters}
        self._values["growth"][None] = findings.growth
        for piece in (piece for case in cases for piece in case.pieces):
            for kind in ("modulus", "amplitude", "angle", "phase"):
                if isinstance(getattr(piece, kind), arb):
                    self._values[kind].setdefault(self._key(kind, piece), getattr(piece, kind))
        self._names = {
            (kind, key): notation.letters[kind]
            + (notation.subscript.format(number) if len(values) > 1 or kind == "modulus" else "")
            for kind, values in self._values.items()
            for number, key in enumerate(values, 1)
        }
        self.constants = [(kind, name, self._values[kind][key]) for (kind, key), name in self._names.items()]
        self.lines = [self._line(case) for case in cases]
        self.zeros = self._zeros(cases)

    @staticmethod
    def _key(kind: str, piece: Piece) -> object:
        if kind == "angle":  # a base that may be real keeps both of its conjugates, with opposite angles
            return piece.base_class, getattr(piece, kind).mid() < 0
        return piece.modulus_class if kind == "modulus" else id(piece)

    def _name(self, kind: str, piece: Piece) -> str:
        return self._names[kind, self._key(kind, piece)]

    def _power_of_n(self, power: Fraction) -> list[str]:
        if power in (0, 1):
            return ["n"] * int(power)
        return [f"n^{power}" if power in range(2, 10) else self.notation.exponent.format(power)]

    def _wave(self, piece: Piece) -> list[str]:
        factors = ["(-1)^n"] if piece.alternates else []
        if piece.angle is not None:
            tight = self.notation.times.strip() or " "
            if isinstance(piece.angle, Fraction):
                argument = multiple_of(2 * piece.angle, f"{self.notation.pi}{tight}n", tight)
            else:
                argument = f"{self._name('angle', piece)}{tight}n"
            shift = "" if piece.phase is None else f" + {self._name('phase', piece)}"
            factors.append(self.notation.cosine.format(argument + shift))
        return factors

    def _product(self, piece: Piece, growth: list[str]) -> str:
        if piece.modulus is not None:
            growth = [*growth, f"({self._name('modulus', piece)}/{self.notation.letters['growth']})^n"]
        factors = [self._name("amplitude", piece), *growth, *self._wave(piece), *self._power_of_n(piece.power)]
        return self.notation.times.join(factors)

    def _error(self, relative_to: Fraction) -> str:
        if self.findings.error_power is None:
            return f"O({self.notation.letters['decay']}^n)"
        return f"O({''.join(self._power_of_n(self.findings.error_power - relative_to)) or 1})"

    def _line(self, case: Case) -> Line:
        notation, growth = self.notation, f"{self.notation.letters['growth']}^n"
        condition = notation.congruence.format(case.residue, case.period) if case.period > 1 else ""
        if case.is_equivalent_to_its_piece and case.pieces[0].modulus is None:
            piece, error_power = case.pieces[0], self.findings.error_power
            if error_power is None or error_power < piece.power:
                leading = self._product(piece, [growth])
                correction = notation.brackets.format(f"1 + {self._error(piece.power)}")
                return Line(condition, leading + notation.times + correction, leading)
        inside = " + ".join([*(self._product(piece, []) for piece in case.pieces), self._error(Fraction(0))])
        return Line(
            condition, growth + notation.times + (notation.brackets.format(inside) if case.pieces else inside), None
        )

    def _zeros(self, cases: list[Case]) -> str | None:
        findings, zeros = self.findings, self.findings.zero_classes
        if not zeros:
            return None
        if cases[0].period > findings.stride:
            return "otherwise"
        others = findings.period - len(zeros)
        if 0 < others < len(zeros):
            word, residues = "unless", sorted(set(range(findings.period)) - set(zeros))
        else:
            word, residues = "for", list(zeros)
        return f"{word} {self.notation.congruence.format(', '.join(map(str, residues)), findings.period)}"


def index_of(findings: Findings, dots: str = "…") -> str:
    """The index of the coefficient, as in 3n, 2n."""
    return abridged([multiple_of(entry, "n") for entry in findings.direction], dots)


def is_eventually_zero(findings: Findings) -> bool:
    return not findings.terms and findings.growth.is_zero()
