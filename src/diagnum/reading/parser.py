"""Tokens to a tree, by recursive descent. A spelling that people use in two senses is refused, never guessed."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from ..quoting import quoted
from .cursor import CLOSING, STARTS_FACTOR
from .grammar import Grammar
from .juxtaposition import check_halved_exponent, check_juxtaposition
from .syntax import (
    EULER,
    GAP,
    Call,
    Constant,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Sum,
    Tree,
    Variable,
    joined,
    ratio,
)
from .tokens import Scanner

if TYPE_CHECKING:
    from .ellipsis import Ellipses
    from .ranges import Ranges
    from .subscripts import Subscripts

_ENDS_TERM = frozenset(("+", "-", ")", "end"))
_DIVIDED_POWER = "(…)^k/m was read as the power divided by m, not as a fractional power."


class Parser(Grammar):
    def __init__(self, scanner: Scanner, index: str = "") -> None:
        if "e" in scanner.text or "E" in scanner.text:
            from .letters import mark_euler

            mark_euler(scanner.tokens, scanner.vocabulary.stems)
        super().__init__(scanner)
        self.index = index
        if scanner.has_ranges or index:
            from .letters import index_letters

            self.indices = index_letters(self.tokens) | set(index)
        for word, (names, at) in scanner.splits.items() if self.indices else ():
            if any(a[0] not in self.indices and b[0] in self.indices for a, b in pairwise(names)):
                raise Misreading(f"{quoted(word)} is ambiguous: write x_i for a subscript, or x*i for a product", at)

    # Most functions need none of the next three, and should not wait for them.

    @cached_property
    def ranges(self) -> Ranges:
        from .ranges import Ranges

        return Ranges()

    @cached_property
    def subscripts(self) -> Subscripts:
        from .subscripts import Subscripts

        return Subscripts()

    @cached_property
    def ellipses(self) -> Ellipses:
        from .ellipsis import Ellipses

        return Ellipses(self.tokens, self.known, self.warnings)

    def new_letter(self, inside: list[Tree], at: int) -> str:
        return self.ellipses.new_letter(inside, at)

    def parse(self) -> Tree:
        if self.kind == "end":
            raise Misreading("the function is empty")
        tree = self.sum()
        self.finish()
        if self.possible_floors:
            from .extractions import check_floors

            check_floors(self, tree)
        return tree

    def finish(self) -> None:
        if self.kind != "end":
            raise self.stray()
        if "subscripts" in vars(self):
            self.subscripts.judge(self)

    def sum(self) -> Tree:
        at = self.at
        parts: list[tuple[Tree, int]] = []
        gaps = []
        while not parts or self.kind in ("+", "-"):
            sign = self.signs()
            if self.kind == "..." and self.ahead() not in STARTS_FACTOR:
                gaps.append(self.at)
                parts.append((GAP, sign))
                self.advance()
            else:
                plain = self.kind in ("name", "number") and self.ahead() in _ENDS_TERM  # a short cut, for speed
                parts.append((self.atom() if plain else joined(self.factors()), sign))
        if gaps:
            parts = self.ellipses.fill("Sum", parts, GAP, gaps)
        tree = parts[0][0] if len(parts) == 1 and parts[0][1] > 0 else Sum(parts, at)
        if self.kind == "over":
            name = self.value
            self.advance()
            self.descend()
            tree = _stacked(name, tree, self.sum(), at)
            self.depth -= 1
        return tree

    def signs(self) -> int:
        sign = 1
        while self.kind in ("+", "-"):
            if self.kind == "-":
                sign = -sign
                if self.ahead() == "-":
                    self._check_minus_signs()
            self.advance()
        return sign

    def _check_minus_signs(self) -> None:
        if self.ahead(2) == "-":
            raise Misreading("a row of minus signs is not a fraction bar; write the fraction as (a)/(b)", self.at)
        if "\n" in self.text[self.at : self.tokens[self.position + 1][2]]:
            raise Misreading("a minus on both sides of a line break is ambiguous; keep one", self.at)

    def factors(self, until_index: tuple[str, ...] = ()) -> Product:
        at, start = self.at, self.position
        parts: list[tuple[Tree, int]] = []
        gaps = []
        exponent = 1
        while True:
            if self.kind == "...":
                gaps.append(self.at)
                parts.append((GAP, exponent))
                self.advance()
            else:
                sign = self.signs() if self.kind in ("+", "-") else 1
                factor = self.ranges.repeated(self, exponent) if self.kind == "repeat" else self.raised(self.atom())
                parts.append((factor if sign > 0 else Sum([(factor, -1)], at), exponent))
            if until_index and self.ranges.reuses(self, until_index):
                break
            if self.kind in ("*", "/"):
                exponent = 1 if self.kind == "*" else -1
                self.advance()
            elif self.accept("\\"):
                from .calls import read_quotient

                parts = [(read_quotient(self, parts, start), 1)]
                break
            elif self.kind in STARTS_FACTOR:
                check_juxtaposition(self, *parts[-1])
            else:
                break
        return Product(self.ellipses.fill("Product", parts, GAP, gaps) if gaps else parts, at)

    def raised(self, base: Tree) -> Tree:
        if self.kind == "!":
            base = Call("factorial", (base,), self.at)
            self.advance()
        if self.kind != "^":
            return base
        self.advance()
        at, sign = self.at, self.signs()
        is_bare = self.kind in ("name", "number")
        exponent = self.atom()
        if self.kind == "^":
            raise Misreading("a^b^c is ambiguous: write a^(b^c) or (a^b)^c", self.at)
        if self.kind == "/" and self.ahead() == "number" and self.text[at] not in "({[" and self.text[at - 1] in "^*":
            self._judge_fraction_in_exponent(base, exponent)
        if is_bare and (base is EULER or isinstance(exponent, Variable)) and self.kind == "name" and self.is_touching():
            raise Misreading("a^xy is ambiguous: write a^(x*y) or a^x*y", self.at)
        if is_bare and isinstance(exponent, Index) and self.kind == "(" and self.is_touching():
            check_halved_exponent(self, exponent.letter)
        if self.kind == "_" and isinstance(base, Variable):
            base = self.subscripts.read(self, base)
        exponent = exponent if sign > 0 else Sum([(exponent, -1)], at)
        return Call("exp", (exponent,), at) if base is EULER else Power(base, exponent, at)

    def _judge_fraction_in_exponent(self, base: Tree, exponent: Tree) -> None:
        """x^2/2 is half a square to everyone, but nobody writes a^1/2 for half of a."""
        if isinstance(exponent, Number) and exponent.value == 1 != self.tokens[self.position + 1][1]:
            raise Misreading("a^1/2 is ambiguous: write a^(1/2) for a root, or (a^1)/2 to divide", self.at)
        if isinstance(base, Sum) and isinstance(exponent, Number) and _DIVIDED_POWER not in self.warnings:
            self.warnings.append(_DIVIDED_POWER)

    def atom(self) -> Tree:
        kind, value, at = self.kind, self.value, self.at
        if kind == "name":
            return self._name()
        if kind == "number":
            self.advance()
            return Number(value)
        if kind in CLOSING:
            before = self.tokens[self.position - 1][0]
            bracket = self.open()
            tree = self.sum()
            self.close(bracket)
            if kind != "(" and self.indices:
                from .extractions import after_brackets

                return after_brackets(self, tree, bracket, before)
            return tree
        if kind in ("function", "radical"):
            from .calls import read_call

            return read_call(self)
        if kind not in ("decimal", "frac", "constant"):
            where = "at the end" if kind == "end" else f"before {quoted(value if kind == 'repeat' else kind)}"
            raise Misreading(f"a number, a variable or a bracket is missing {where}", at)
        self.advance()
        if kind == "constant":
            return EULER if value == "e" else Constant(value, at)
        if kind == "decimal":
            return ratio(int(value.p), int(value.q))
        return _stacked(value, self._latex_argument(), self._latex_argument(), at)

    def _latex_argument(self) -> Tree:
        if self.kind == "name" and not self.value[1] and self.ahead() == "{":
            return self._name()
        if self.kind != "{" and not (self.kind == "number" and self.value < 10):
            raise Misreading("write both arguments in braces, as in \\frac{1}{1-x}", self.at)
        return self.atom()

    def _name(self) -> Tree:
        (stem, labels), at = self.value, self.at
        self.advance()
        if self.indices:
            from .subscripts import label_among_indices

            if stem in self.indices:
                if labels:
                    raise Misreading(f"{stem} is an index, so it cannot have a subscript", at)
                return Index(stem, at)
            if stem == "C" and self.index and self.kind == "(" and not labels:
                from .calls import read_binomial

                return read_binomial(self, at)
            labels = tuple([label_among_indices(label, self.indices, at) for label in labels])
        variable = Variable(stem, labels, at)
        if self.kind in ("_", "(", "["):
            return self.subscripts.read(self, variable)
        if not labels:
            self.bare.add(stem)
        return variable


def _stacked(name: str, above: Tree, below: Tree, at: int) -> Tree:
    return Product([(above, 1), (below, -1)], at) if name == "frac" else Call(name, (above, below), at)
