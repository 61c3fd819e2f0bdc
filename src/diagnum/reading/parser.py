"""Tokens to a tree, by recursive descent. A spelling that people use in two senses is refused, never guessed."""

from __future__ import annotations

from itertools import pairwise

from ..quoting import quoted
from .cursor import CLOSING, Cursor
from .ellipsis import Ellipses
from .ranges import Range, index_letters, nest, read_call_range, read_ranges
from .syntax import Call, Index, Misreading, Number, Power, Product, Sum, Tree, Variable, mentions, ratio
from .tokens import Scanner

_STARTS_FACTOR = frozenset(("name", "number", "decimal", "repeat", "function", "frac", "...", *CLOSING))
_ENDS_TERM = frozenset(("+", "-", ")"))
_ARITHMETIC = frozenset(("number", "+", "-", "*", "/", "^", ","))
_ACROSS_LINES = "A line break with no operator was read as a product."
_DIVIDED_POWER = "(…)^k/m was read as the power divided by m, not as a fractional power."
_GAP = Index("...")  # stands among the parts of a sum or product until the ellipsis is filled in


class Parser(Cursor):
    def __init__(self, scanner: Scanner) -> None:
        super().__init__(scanner.tokens)
        self.text = scanner.text
        self.known = scanner.vocabulary.stems
        self.indices = index_letters(self.tokens)
        self.warnings = list(scanner.warnings)
        self.ellipses = Ellipses(self.tokens, self.known, self.warnings)
        self._in_subscript = False
        self._tail: tuple[int, Tree] = -1, _GAP  # where the last body of several factors ended, and its last one
        self._bare: set[str] = set()  # variables seen with no bracket after them
        self._subscripted: dict[str, int] = {}  # stems seen as x(1)
        self._applied: dict[str, tuple[int, bool]] = {}  # stems seen as f(1+x), and whether as f(x)
        for word, (names, at) in scanner.splits.items() if self.indices else ():
            if any(a[0] not in self.indices and b[0] in self.indices for a, b in pairwise(names)):
                raise Misreading(f"{quoted(word)} is ambiguous: write x_i for a subscript, or x*i for a product", at)

    def parse(self) -> Tree:
        if self.kind == "end":
            raise Misreading("the function is empty")
        tree = self.sum()
        if self.kind != "end":
            raise self.stray()
        self._judge_brackets_after_names()
        return tree

    def sum(self) -> Tree:
        at = self.at
        parts: list[tuple[Tree, int]] = []
        gaps = []
        while not parts or self.kind in ("+", "-"):
            sign = self._signs()
            if self.kind == "..." and self.ahead() not in _STARTS_FACTOR:
                gaps.append(self.at)
                parts.append((_GAP, sign))
                self.advance()
            else:
                plain = self.kind in ("name", "number") and self.ahead() in _ENDS_TERM  # a short cut, for speed
                parts.append((self.atom() if plain else self._joined(self._factors()), sign))
        if gaps:
            parts = self.ellipses.fill("Sum", parts, _GAP, gaps)
        tree = parts[0][0] if len(parts) == 1 and parts[0][1] > 0 else Sum(parts, at)
        if self.kind == "over":
            self.advance()
            self.descend()
            tree = Product([(tree, 1), (self.sum(), -1)], at)
            self.depth -= 1
        return tree

    def _signs(self) -> int:
        sign = 1
        while self.kind in ("+", "-"):
            if self.kind == "-":
                sign = -sign
                if self.ahead() == self.ahead(2) == "-":
                    raise Misreading(
                        "a row of minus signs is not a fraction bar; write the fraction as (a)/(b)", self.at
                    )
                if self.ahead() == "-" and "\n" in self.text[self.at : self.tokens[self.position + 1][2]]:
                    raise Misreading("a minus on both sides of a line break is ambiguous; keep one", self.at)
            self.advance()
        return sign

    @staticmethod
    def _joined(factors: Product) -> Tree:
        return factors.parts[0][0] if len(factors.parts) == 1 and factors.parts[0][1] > 0 else factors

    def _factors(self, until_index: tuple[str, ...] = ()) -> Product:
        at = self.at
        parts: list[tuple[Tree, int]] = []
        gaps = []
        exponent = 1
        while True:
            if self.kind == "...":
                gaps.append(self.at)
                parts.append((_GAP, exponent))
                self.advance()
            else:
                sign = self._signs() if self.kind in ("+", "-") else 1
                factor = self._repeated(exponent) if self.kind == "repeat" else self._power()
                parts.append((factor if sign > 0 else Sum([(factor, -1)], at), exponent))
            if until_index and self._reuses(until_index):
                break
            if self.kind in ("*", "/"):
                exponent = 1 if self.kind == "*" else -1
                self.advance()
            elif self.kind in _STARTS_FACTOR:
                self._check_juxtaposition(*parts[-1])
            else:
                break
        return Product(self.ellipses.fill("Product", parts, _GAP, gaps) if gaps else parts, at)

    def _reuses(self, letters: tuple[str, ...]) -> bool:
        """Whether the next factor is a sum or product over one of these letters, and so lies outside their scope."""
        start = self.position + (self.kind in ("*", "/"))
        head = self.tokens[start : start + 4]
        return head[0][0] == "repeat" and head[3][0] == "name" and head[3][1][0] in letters

    def _check_juxtaposition(self, last: Tree, exponent: int) -> None:
        if self.kind in ("number", "decimal") and last is not _GAP:
            raise Misreading(
                "an operator is missing before this number; write * for a product or ^ for a power", self.at
            )
        if exponent < 0:
            raise Misreading(
                "a/b c is ambiguous: write a/(b*c) to divide by this factor, or a/b*c to multiply", self.at
            )
        gap = self.text[self.tokens[self.position - 1][2] : self.at]
        if self.position == 1 and gap[-1:].isspace():
            self._check_label(gap)
        if "\n" in gap and "\\" not in gap and _ACROSS_LINES not in self.warnings:
            self.warnings.append(_ACROSS_LINES)
        if isinstance(last, Number) and self.kind == "frac":
            kinds = [token[0] for token in self.tokens[self.position + 1 : self.position + 7]]
            if kinds[:2] == ["number"] * 2 or kinds == ["{", "number", "}"] * 2:
                raise Misreading("a number before a fraction is ambiguous: write + or * between them", self.at)
        if self.kind == "name" and self.value[0] in self.indices:
            if isinstance(last, Power) and self.text[self.at - 1].isalnum():
                raise Misreading("x^2k is ambiguous: write x^(2*k) or x^2*k", self.at)
            if self._in_subscript and isinstance(last, Index):
                raise Misreading("x_{ij} is ambiguous: write x_{i,j} or x_{i*j}", self.at)

    def _check_label(self, gap: str) -> None:
        """A first name or number, set apart from the rest, may be a label, as in `Q1 x/(1-x)`."""
        kind, value, at = self.tokens[0]
        is_label = "\t" in gap or ("\n" in gap and "\\" not in gap)
        if kind == "name" and value[0] not in self.known and value[0][0].isupper() and value[0].isascii():
            is_label |= sum(other == "name" and name[0] == value[0] for other, name, _ in self.tokens) == 1
        if is_label:
            raise Misreading(f"{quoted(gap.strip())} looks like a label: leave it out, or write * for a product", at)

    def _power(self) -> Tree:
        base = self.atom()
        return self._raised(base) if self.kind in ("!", "^") else base

    def _raised(self, base: Tree) -> Tree:
        if self.kind == "!":
            base = Call("factorial", (base,), self.at)
            self.advance()
        if self.kind != "^":
            return base
        self.advance()
        at, sign = self.at, self._signs()
        exponent = self.atom()
        if self.kind == "^":
            raise Misreading("a^b^c is ambiguous: write a^(b^c) or (a^b)^c", self.at)
        if self.kind == "/" and self.ahead() == "number" and self.text[at] not in "({[" and self.text[at - 1] in "^*":
            self._judge_fraction_in_exponent(base, exponent)
        if self.kind == "_" and isinstance(base, Variable):
            base = self._subscripts(base)
        return Power(base, exponent if sign > 0 else Sum([(exponent, -1)], at), at)

    def _judge_fraction_in_exponent(self, base: Tree, exponent: Tree) -> None:
        """x^2/2 is half a square to everyone, but nobody writes a^1/2 for half of a."""
        if isinstance(exponent, Number) and exponent.value == 1 != self.tokens[self.position + 1][1]:
            raise Misreading("a^1/2 is ambiguous: a root is not rational; write (a^1)/2 to divide", self.at)
        if isinstance(base, Sum) and _DIVIDED_POWER not in self.warnings:
            self.warnings.append(_DIVIDED_POWER)

    def atom(self) -> Tree:
        kind, value, at = self.kind, self.value, self.at
        if kind == "name":
            return self._name()
        if kind in CLOSING:
            bracket = self.open()
            tree = self.sum()
            self.close(bracket)
            return tree
        if kind not in ("number", "decimal", "frac", "function"):
            where = "at the end" if kind == "end" else f"before {quoted(value if kind == 'repeat' else kind)}"
            raise Misreading(f"a number, a variable or a bracket is missing {where}", at)
        self.advance()
        if kind == "number":
            return Number(value)
        if kind == "decimal":
            return ratio(int(value.p), int(value.q))
        if kind == "frac":
            above, below = self._latex_argument(), self._latex_argument()
            return Product([(above, 1), (below, -1)], at) if value == "frac" else Call(value, (above, below), at)
        arguments = self._list()
        if len(arguments) != (2 if value == "binomial" else 1):
            raise Misreading("write binomial(n, k) or factorial(n)", at)
        return Call(value, tuple(arguments), at)

    def _latex_argument(self) -> Tree:
        if self.kind == "name" and not self.value[1] and self.ahead() == "{":
            return self._name()
        if self.kind != "{" and not (self.kind == "number" and self.value < 10):
            raise Misreading("write both arguments in braces, as in \\frac{1}{1-x}", self.at)
        return self.atom()

    def _list(self) -> list[Tree]:
        bracket = self.open()
        entries = [self.sum()]
        while self.accept(","):
            entries.append(self.sum())
        self.close(bracket)
        return entries

    def _name(self) -> Tree:
        (stem, labels), at = self.value, self.at
        self.advance()
        if self.indices:
            if stem in self.indices:
                if labels:
                    raise Misreading(f"{stem} is an index, so it cannot have a subscript", at)
                return Index(stem, at)
            labels = tuple([self._label(label, at) for label in labels])
        variable = Variable(stem, labels, at)
        if self.kind in ("_", "(", "["):
            return self._subscripts(variable)
        if not labels:
            self._bare.add(stem)
        return variable

    def _label(self, label: str, at: int) -> str | Tree:
        if len(label) > 1 and label[0] in self.indices:
            raise Misreading(f"the subscript {quoted(label)} is ambiguous: write x_{{i,j}}, or x_i*y", at)
        return Index(label, at) if label in self.indices else label

    def _subscripts(self, variable: Variable) -> Variable:
        stem, subscripts, at = variable
        while True:
            if self.accept("_"):
                braced = self.kind in CLOSING
            elif (self.kind == "[" or (self.kind == "(" and not subscripts)) and self._bracket_holds_subscripts():
                braced = True
                if self.kind == "(":
                    self._subscripted.setdefault(stem, at)
            else:
                break
            outer, self._in_subscript = self._in_subscript, True
            if not braced and self.kind not in ("number", "name"):
                raise Misreading("a subscript is missing", self.at)
            self.descend()
            subscripts += tuple([_literal(entry) for entry in (self._list() if braced else [self.atom()])])
            self.depth -= 1
            self._in_subscript = outer
        if not subscripts:
            alone = self.ahead() == "name" and self.ahead(2) in (")", "]")
            self._applied[stem] = at, alone or self._applied.get(stem, (at, False))[1]
        return Variable(stem, subscripts, at)

    def _bracket_holds_subscripts(self) -> bool:
        """True for x(1), x[1,2] and x(i+1); false for x(1+y), x(1+2) and x (1)."""
        if self.text[self.at - 1].isspace():
            return False
        position, depth, indexed, computed = self.position, 0, False, False
        while True:
            kind, value, _ = self.tokens[position]
            depth += (kind in CLOSING) - (kind in CLOSING.values())
            if not depth:
                return indexed or not computed
            if kind == "name" and value[0] in self.indices:
                indexed = True
            elif kind not in _ARITHMETIC and kind not in ("(", ")") and position > self.position:
                return False
            computed = computed or (kind not in ("number", ",") and position > self.position)
            position += 1

    def _judge_brackets_after_names(self) -> None:
        for stem, at in self._subscripted.items():
            if stem in self._bare or stem in self._applied:
                raise Misreading(
                    f"this bracket is ambiguous, as {stem} also stands alone: write {stem}_1 or {stem}*1", at
                )
        if self._subscripted and not self.known:
            stem = next(iter(self._subscripted))
            self.warnings.append(f"Brackets as in {stem}(1) were read as subscripts, not as products.")
        doubtful = [stem for stem in self._applied if stem not in self._bare and stem not in self.known]
        for stem in doubtful:
            at, alone = self._applied[stem]
            if alone:
                raise Misreading(
                    f"{stem}(…) looks like a function, which is not known; write {stem}*(…) to multiply", at
                )
        if doubtful:
            self.warnings.append(f"{doubtful[0]}(…) was read as the variable {doubtful[0]} times the bracket.")

    def _repeated(self, exponent: int) -> Tree:
        operator, at = self.value, self.at
        self.advance()
        ranges: list[Range]
        if self.kind in ("(", "["):
            bracket = self.open()
            body = self.sum()
            ranges = [read_call_range(self)]
            self.close(bracket)
            tree = nest(operator, ranges, body, at)
            return self._raised(tree)
        ranges = read_ranges(self)
        depth = self.depth
        for _ in ranges:
            self.descend()
        letters = tuple([letter for letter, _, _ in ranges])
        factors = self._factors(until_index=letters)
        self.depth = depth
        if len(factors.parts) > 1 and self._tail[0] != self.position:
            self._tail = self.position, factors.parts[-1][0]
        # A last factor without the index may be meant inside or outside, which matters except in a plain sum.
        end, last = self._tail
        if end == self.position and not any(mentions(last, letter) for letter in letters):
            if operator == "Product" or exponent < 0:
                raise Misreading(f"it is ambiguous where this {operator} ends: put brackets round it or its body", at)
        elif end == self.position:
            self._tail = -1, _GAP  # it belongs to this index, and so to the outer ones
        return nest(operator, ranges, self._joined(factors), at)


def _literal(subscript: Tree) -> str | Tree:
    if isinstance(subscript, Number) and subscript.value < 10**18:
        return str(subscript.value)
    if isinstance(subscript, Variable) and not subscript.subscripts:
        return subscript.stem
    return subscript
