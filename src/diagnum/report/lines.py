"""The real form of an expansion as lines of a formula, in any notation.

A constant stands in the formula only if it is known exactly. The others get names, and their values are listed apart:
with a rounded number raised to the n, no formula is true.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from ..findings import Findings
from .constants import Form, Known, Named, constants_of, key_of, rational_factor
from .formula import Case, Piece, real_form
from .leading import outranks_error
from .notation import Notation, Product, multiple_of
from .polynomials import signed_sum

_LONGEST_IN_PLACE = 44  # characters


class Line(NamedTuple):
    """The right-hand side for the n that meet `condition`. If `equivalent` is set, the sequence is ~ to that."""

    condition: str
    expansion: str
    equivalent: str | None


class Formula:
    """`lines` hold the cases, `zeros` says where the sequence vanishes, and `constants` are those that it names.

    By hand, the name of an amplitude that has a closed form stands for it without its power of π and its Γ's.
    """

    def __init__(self, findings: Findings, notation: Notation, known: Known) -> None:
        self.findings, self.notation = findings, notation
        self.is_whole = findings.error_power is None and known.decay == "0"  # for large n it has no error
        cases = real_form(findings)
        self._named = constants_of(findings, cases)
        self._forms = {key: known.of(named.label, named.value) for key, named in self._named.items()}
        self._used: set[Hashable] = set()
        self._has_ties = any(term.modulus_class for term in findings.terms)
        self.lines = [self._line(case) for case in cases]
        self.zeros = self._zeros(cases)
        self.constants: list[tuple[Named, Form | None]] = [
            (named, self._forms[key]) for key, named in self._named.items() if key in self._used
        ]

    def _name(self, key: Hashable) -> str:
        self._used.add(key)
        return self.notation.name(self._named[key])

    def _in_place(self, key: Hashable) -> str | None:
        form = self._forms[key]
        if form is None or not form.radicals or len(form.radicals) > _LONGEST_IN_PLACE:
            return None
        return form.radicals if self.notation.is_by_hand or rational_factor(form) is not None else None

    def _growth(self) -> list[str]:
        power = self.findings.factorial_power
        factorial = self.notation.raised("n!" if power == 1 else "(n!)", power)
        if self._has_ties or (rate := self._in_place("growth")) is None:
            return [*factorial, f"{self._name('growth')}^n"]
        if root := re.fullmatch(r"sqrt\((\d+)\)", rate):
            return [*factorial, f"{root[1]}^(n/2)"]
        return factorial + [f"{rate}^n" if rate.isdigit() else f"({rate})^n"] * (rate != "1")

    def _wave(self, piece: Piece) -> list[str]:
        factors = ["(-1)^n"] if piece.alternates else []
        if piece.angle is None:
            return factors
        pi, tight = self.notation.pi, self.notation.times.strip() or " "
        if isinstance(piece.angle, Fraction):
            summands = [multiple_of(2 * piece.angle, f"{pi}{tight}n", tight)]
        else:
            summands = [f"{self._name(key_of('angle', piece))}{tight}n"]
        if piece.phase is not None:
            key = key_of("phase", piece)
            if (share := rational_factor(self._forms[key], pi_power=1)) is None:
                summands.append(self._name(key))
            elif share:
                summands.append("-" * (share < 0) + multiple_of(abs(share), pi, tight))
        return [*factors, self.notation.cosine.format(signed_sum(summands))]

    def _product(self, piece: Piece, growth: list[str]) -> str:
        notation, key = self.notation, key_of("amplitude", piece)
        product = Product(notation)
        if radicals := self._in_place(key):
            product.times_radicals(radicals)
        else:
            product.above.append(self._name(key))
        product.above += growth
        if piece.modulus is not None:
            product.above.append(f"({self._name(key_of('modulus', piece))}/{self._name('growth')})^n")
        product.above += self._wave(piece)
        if notation.is_by_hand:
            form = self._forms[key]
            product.times_gammas(form.gammas if form else ())
            product.times_powers(form.pi_power if form else Fraction(0), piece.power)
        product.above += notation.size(Fraction(0) if notation.is_by_hand else piece.power, piece.log_power)
        return str(product)

    def _error(self, power: Fraction = Fraction(0), log_power: int = 0) -> str:
        """Relative to a term of this size."""
        if self.findings.error_power is None:
            return f"O({self.notation.letters['decay']}^n)"
        size = self.notation.size(self.findings.error_power - power, self.findings.error_log_power - log_power)
        return f"O({self.notation.times.join(size) or 1})"

    def _line(self, case: Case) -> Line:
        notation, times = self.notation, self.notation.times
        condition = notation.congruence.format(case.residue, case.period) if case.period > 1 else ""
        pieces = tuple(piece for piece in case.pieces if rational_factor(self._forms[key_of("amplitude", piece)]) != 0)
        if self.is_whole and len(pieces) <= 1:
            return Line(condition, self._product(pieces[0], self._growth()) if pieces else "0", None)
        if case._replace(pieces=pieces).is_equivalent_to_its_piece and pieces[0].modulus is None:
            (piece,) = pieces
            if outranks_error(self.findings, piece.power, piece.log_power):
                leading = self._product(piece, self._growth())
                correction = f"1 + {self._error(piece.power, piece.log_power)}"
                whole = correction if leading == "1" else leading + times + notation.brackets.format(correction)
                return Line(condition, whole, leading)
        inside = signed_sum([self._product(piece, []) for piece in pieces] + [self._error()] * (not self.is_whole))
        growth = self._growth()
        return Line(
            condition, times.join([*growth, notation.brackets.format(inside) if pieces and growth else inside]), None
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
