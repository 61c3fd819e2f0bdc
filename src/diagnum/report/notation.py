"""The real form of an expansion as a formula, in any notation.

Constants get names, and their values are listed apart: with a rounded number raised to the n, no formula is true.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ..findings import Findings
from .formula import Case, Piece, real_form
from .leading import outranks_error

_LONGEST_LIST = 8


class Notation(NamedTuple):
    """How to spell the parts of a formula. The strings with braces are templates for `str.format`."""

    letters: dict[str, str]  # for growth, modulus, amplitude, angle, phase and decay
    subscript: str
    times: str
    brackets: str
    exponent: str  # one that is negative, a fraction or longer than a digit
    logarithm: str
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
        return {"angle": piece.angle_class, "modulus": piece.modulus_class}.get(kind, id(piece))

    def _name(self, kind: str, piece: Piece) -> str:
        return self._names[kind, self._key(kind, piece)]

    def _raised(self, base: str, power: Fraction | int) -> list[str]:
        if power in (0, 1):
            return [base] * int(power)
        return [f"{base}^{power}" if power in range(2, 10) else base + self.notation.exponent.format(power)]

    def _size(self, power: Fraction, log_power: int) -> list[str]:
        logarithm = self.notation.logarithm
        return self._raised("n", power) + self._raised(logarithm, log_power)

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
        size = self._size(piece.power, piece.log_power)
        return self.notation.times.join([self._name("amplitude", piece), *growth, *self._wave(piece), *size])

    def _error(self, power: Fraction = Fraction(0), log_power: int = 0) -> str:
        """Relative to a term of this size."""
        if self.findings.error_power is None:
            return f"O({self.notation.letters['decay']}^n)"
        size = self._size(self.findings.error_power - power, self.findings.error_log_power - log_power)
        return f"O({self.notation.times.join(size) or 1})"

    def _line(self, case: Case) -> Line:
        notation, factorial_power = self.notation, self.findings.factorial_power
        factorial = self._raised("n!" if factorial_power == 1 else "(n!)", factorial_power)
        growth = [*factorial, f"{notation.letters['growth']}^n"]
        condition = notation.congruence.format(case.residue, case.period) if case.period > 1 else ""
        if case.is_equivalent_to_its_piece and case.pieces[0].modulus is None:
            piece = case.pieces[0]
            if outranks_error(self.findings, piece.power, piece.log_power):
                leading = self._product(piece, growth)
                correction = notation.brackets.format(f"1 + {self._error(piece.power, piece.log_power)}")
                return Line(condition, leading + notation.times + correction, leading)
        inside = " + ".join([*(self._product(piece, []) for piece in case.pieces), self._error()])
        inside = notation.brackets.format(inside) if case.pieces else inside
        return Line(condition, notation.times.join([*growth, inside]), None)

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
