"""Sums and products over an index, as the OEIS, LaTeX, Maple, Mathematica, PARI, Sage and SymPy write them."""

from __future__ import annotations

from .cursor import CLOSING
from .grammar import Grammar
from .letters import RELATIONS
from .syntax import (
    INFINITY,
    NOWHERE,
    Call,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    infinity_sign,
    is_plainly_whole,
    joined,
    mentions,
    walk,
)

Range = tuple[str, Tree, Tree]  # letter, first value, last value

_HOW = "write the range as in Sum_{i=1..5}, Sum_{i>=1}, \\sum_{i=1}^{5} or sum(x[i], i=1..5)"


class Ranges:
    def __init__(self) -> None:
        self._tail: tuple[int, Tree] = -1, Number(1)  # where the last body of several factors ended, and its last one

    @staticmethod
    def reuses(parser: Grammar, letters: tuple[str, ...]) -> bool:
        """Whether the next factor is a sum or product over one of these letters, and so lies outside their scope."""
        start = parser.position + (parser.kind in ("*", "/"))
        head = parser.tokens[start : start + 4]
        return head[0][0] == "repeat" and head[3][0] == "name" and head[3][1][0] in letters

    def repeated(self, parser: Grammar, exponent: int) -> Tree:
        operator, at = parser.value, parser.at
        is_endless = parser.text[at : at + 7].lower().startswith(("suminf", "prodinf"))
        parser.advance()
        is_below = parser.accept("_")
        if is_below and parser.kind == "name":
            return self._with_body(parser, operator, [_unbounded(_letter(parser))], exponent, at)
        if parser.kind not in CLOSING:
            raise Misreading(_HOW, at)
        bracket = parser.open()
        if is_below or _is_range(parser):
            ranges = _leading_ranges(parser, bracket, is_endless, not is_below)
            if not parser.accept(","):
                return self._with_body(parser, operator, _closed(parser, bracket, ranges), exponent, at)
            body = parser.sum()
        else:
            body, ranges = parser.sum(), []
            while not ranges or parser.kind == ",":
                ranges.append(_trailing_range(parser))
            if bracket[0] == "(":  # Mathematica lists the outer index first, and SymPy the inner
                ranges.reverse()
        parser.close(bracket)
        return parser.raised(_nest(operator, ranges, body, at))

    def _with_body(self, parser: Grammar, operator: str, ranges: list[Range], exponent: int, at: int) -> Tree:
        depth = parser.depth
        for _ in ranges:
            parser.descend()
        letters = tuple([letter for letter, _, _ in ranges])
        factors = parser.factors(until_index=letters)
        parser.depth = depth
        if len(factors.parts) > 1 and self._tail[0] != parser.position:
            self._tail = parser.position, factors.parts[-1][0]
        # A last factor without the index may be meant inside or outside, which matters except in a plain sum.
        end, last = self._tail
        if end == parser.position and not any(mentions(last, letter) for letter in letters):
            if operator == "Product" or exponent < 0:
                raise Misreading(f"it is ambiguous where this {operator} ends: put brackets round it or its body", at)
        elif end == parser.position:
            self._tail = -1, last  # it belongs to this index, and so to the outer ones
        return _nest(operator, ranges, joined(factors), at)


def _nest(operator: str, ranges: list[Range], body: Tree, at: int) -> Tree:
    for letter, low, high in reversed(ranges):
        body = Repeated(operator, letter, low, high, body, at)
    return body


def _unbounded(letter: str) -> Range:
    return letter, Sum([(INFINITY, -1)]), INFINITY


def _letter(parser: Grammar) -> str:
    if parser.kind != "name" or parser.value[1] or parser.value[0] not in parser.indices:
        raise Misreading(_HOW, parser.at)
    letter: str = parser.value[0]
    parser.advance()
    return letter


def _shifted(bound: Tree, shift: int) -> Tree:
    """The nearest whole number beyond the end of a strict inequality."""
    if not shift or infinity_sign(bound):
        return bound
    may_invert = any(isinstance(part, Power) and not isinstance(part.exponent, Number) for part in walk(bound))
    if may_invert or not is_plainly_whole(bound):
        bound = Call("floor" if shift > 0 else "ceiling", (bound,), getattr(bound, "at", NOWHERE))
    if isinstance(bound, Number) and bound.value + shift >= 0:
        return Number(bound.value + shift)
    return Sum([(bound, 1), (Number(abs(shift)), 1 if shift > 0 else -1)])


def _is_range(parser: Grammar, skip: int = 0) -> bool:
    """Whether the argument that starts here holds a relation."""
    depth = 0
    for position in range(parser.position + skip, len(parser.tokens)):
        kind = parser.tokens[position][0]
        depth += (kind in CLOSING) - (kind in CLOSING.values())
        if depth < 0 or (not depth and (kind == "," or kind in RELATIONS)):
            return kind in RELATIONS
    return False


def _trailing_range(parser: Grammar) -> Range:
    """`, i=1..5`, `, i>=1`, `, {i, 1, 5}`, `, {i, 5}`, `, (i, 1, 5)` or `, i, 1, 5`."""
    parser.expect(",", _HOW)
    bracket = None if parser.kind == "name" else parser.open(_HOW)
    letter = _letter(parser)
    if parser.kind in (">", ">="):
        return letter, _from(parser), INFINITY
    is_listed = parser.kind == ","
    parser.expect("," if is_listed else "=", _HOW)
    low: Tree = Number(1)
    high = parser.sum()
    if parser.kind != "}":
        parser.expect("," if is_listed else "..", _HOW)
        low, high = high, parser.sum()
    if bracket:
        parser.close(bracket)
    return letter, low, high


def _from(parser: Grammar) -> Tree:
    is_strict = parser.kind == ">"
    parser.advance()
    return _shifted(parser.sum(), is_strict)


def _leading_ranges(parser: Grammar, bracket: tuple[str, int], is_endless: bool, is_call: bool) -> list[Range]:
    """`i=1..5`, `i>=1`, `i,j=1..5`, `i=1..5, j=1..i`, `1<=i<j<=5`, `i+j=n` or PARI's `i=1, 5`.

    In LaTeX's `i=1` the last value is yet to come, and is the same object as the first.
    """
    ranges: list[Range] = []
    while not ranges or (parser.kind == "," and _is_range(parser, 1) and parser.accept(",")):
        if parser.kind != "name" or parser.ahead() not in ("=", ",", ">", ">=", CLOSING[bracket[0]]):
            ranges += _chain(parser)
            continue
        letters = [_letter(parser)]
        while parser.accept(","):
            letters.append(_letter(parser))
        if parser.kind in (">", ">="):
            low = _from(parser)
            ranges += [(letter, low, INFINITY) for letter in letters]
        elif parser.accept("="):
            low = high = parser.sum()
            if is_endless:
                high = INFINITY
            elif parser.accept("..") or (is_call and parser.accept(",")):
                high = parser.sum()
            ranges += [(letter, low, high) for letter in letters]
        else:
            ranges += map(_unbounded, letters)
    return ranges


def _closed(parser: Grammar, bracket: tuple[str, int], ranges: list[Range]) -> list[Range]:
    parser.close(bracket)
    if all(low is not high for _, low, high in ranges):
        return ranges
    parser.expect("^", _HOW)
    is_bare, at = parser.kind in ("name", "number"), parser.at
    last = parser.atom()
    goes_on = parser.kind in ("+", "-") or (isinstance(last, Number) and parser.value == (parser.index, ()))
    if parser.index and is_bare and goes_on and (parser.is_touching() or parser.ahead() == "number"):
        raise Misreading("it is ambiguous where this range ends: write its last value in braces, as in ^{2n}", at)
    return [(letter, low, last if low is high else high) for letter, low, high in ranges]


def _chain(parser: Grammar) -> list[Range]:
    at = parser.at
    links, strict = [parser.sum()], []
    if parser.accept("="):
        return _compositions(links[0], parser.sum(), at)
    while parser.kind in ("<", "<="):
        strict.append(int(parser.kind == "<"))
        parser.advance()
        links.append(parser.sum())
    if len(links) == 2 and isinstance(links[1], Index) and parser.kind == ",":
        return _box(parser, _shifted(links[0], strict[0]), links[1].letter)
    letters = [link.letter for link in links[1:-1] if isinstance(link, Index)]
    if not letters or len(letters) != len(links) - 2:
        raise Misreading(_HOW, at)
    high = _shifted(links[-1], -strict[-1])
    return [(letter, _shifted(links[i], strict[i]), high) for i, letter in enumerate(letters)]


def _box(parser: Grammar, low: Tree, first: str) -> list[Range]:
    """The rest of `0 <= i, j <= n`."""
    letters = [first]
    while parser.accept(","):
        letters.append(_letter(parser))
    is_strict = parser.accept("<")
    if not is_strict:
        parser.expect("<=", _HOW)
    high = _shifted(parser.sum(), -is_strict)
    return [(letter, low, high) for letter in letters]


def _compositions(left: Tree, total: Tree, at: int) -> list[Range]:
    """The solutions of i + 2*j + k = total in whole numbers that are not negative."""
    terms = []
    for term, sign in left.parts if isinstance(left, Sum) else [(left, -1)]:
        factors = term.parts if isinstance(term, Product) else [(Number(1), 1), (term, 1)]
        (weight, _), (index, side) = factors[0], factors[-1]
        if sign < 0 or side < 0 or len(factors) != 2 or not (isinstance(weight, Number) and isinstance(index, Index)):
            raise Misreading(_HOW, at)
        terms.append((weight.value, index.letter, term))
    if min(weight for weight, _, _ in terms) != 1:
        raise Misreading("one index must stand alone in this equation, as i does in i + 2*j = n", at)
    *others, (_, last, _) = sorted(terms, key=lambda entry: -entry[0])
    ranges: list[Range] = []
    used: list[tuple[Tree, int]] = [(total, 1)]
    for size, letter, term in others:
        rest = Sum(used[:], at) if used[1:] else total
        high = rest if size == 1 else Call("floor", (Product([(rest, 1), (Number(size), -1)], at),), at)
        ranges.append((letter, Number(0), high))
        used.append((term, -1))
    return [*ranges, (last, Sum(used, at), Sum(used, at))]
