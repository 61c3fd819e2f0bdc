"""The range of an index, as the OEIS, LaTeX, Maple, Mathematica and SymPy write it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .syntax import Index, Misreading, Number, Repeated, Sum, Tree
from .tokens import FINITE_ONLY, Token

if TYPE_CHECKING:
    from .parser import Parser

Range = tuple[str, Tree, Tree]  # letter, first value, last value

_HOW = "write the range as in Sum_{i=1..5}, \\sum_{i=1}^{5} or sum(x[i], i=1..5)"


def index_letters(tokens: list[Token]) -> set[str]:
    """The letters that some sum or product runs over. None of them is a variable anywhere in the text."""
    letters: set[str] = set()
    if not any(kind == "repeat" for kind, _, _ in tokens):
        return letters
    listed = False  # whether the names from here on end in '=', as in i,j=1..3
    for position in range(len(tokens) - 2, -1, -1):
        kind, value, _ = tokens[position]
        if kind == "name":
            after = tokens[position + 1][0]
            in_tuple = after == "," and tokens[position - 1][0] in "({" and tokens[position - 2][0] == ","
            if listed or in_tuple or after in ("<", "<=", ">", ">="):
                letters.add(value[0])
            listed = listed and tokens[position - 1][0] == "," and _starts_range(tokens, position)
        elif kind != ",":
            listed = kind == "="
    return letters


def _starts_range(tokens: list[Token], position: int) -> bool:
    """Whether one or two more letters lie between this one and the `_{` of a sum."""
    before = [kind for kind, _, _ in tokens[max(0, position - 6) : position]]
    return before[-4:] == ["_", "{", "name", ","] or before == ["_", "{", "name", ",", "name", ","]


def nest(operator: str, ranges: list[Range], body: Tree, at: int) -> Tree:
    for letter, low, high in reversed(ranges):
        body = Repeated(operator, letter, low, high, body, at)
    return body


def _letter(parser: Parser) -> str:
    if parser.kind != "name" or parser.value[1] or parser.value[0] not in parser.indices:
        raise Misreading(_HOW, parser.at)
    letter = parser.value[0]
    parser.advance()
    return letter


def _shifted(bound: Tree, shift: int) -> Tree:
    if not shift:
        return bound
    if isinstance(bound, Number) and bound.value + shift >= 0:
        return Number(bound.value + shift)
    return Sum([(bound, 1), (Number(abs(shift)), 1 if shift > 0 else -1)])


def read_call_range(parser: Parser) -> Range:
    """`, i=1..5`, `, {i, 1, 5}` or `, (i, 1, 5)`."""
    parser.expect(",", _HOW)
    bracket = None if parser.kind == "name" else parser.open(_HOW)
    letter = _letter(parser)
    parser.expect("," if bracket else "=", _HOW)
    low = parser.sum()
    parser.expect("," if bracket else "..", _HOW)
    high = parser.sum()
    if bracket:
        parser.close(bracket)
    return letter, low, high


def read_ranges(parser: Parser) -> list[Range]:
    """`_{i=1..5}`, `_{i=1}^{5}`, `_{i,j=1..5}`, `_{i=1..5, j=1..i}` or `_{1<=i<j<=5}`."""
    parser.expect("_", _HOW)
    bracket = parser.open(_HOW)
    if parser.ahead() in (">", ">="):
        raise Misreading(FINITE_ONLY, parser.at)
    ranges: list[Range] = []
    while not ranges or parser.accept(","):
        if parser.ahead() not in ("=", ","):
            ranges += _chain(parser)
            continue
        letters = [_letter(parser)]
        while parser.accept(","):
            letters.append(_letter(parser))
        parser.expect("=", _HOW)
        low = parser.sum()
        if not parser.accept(".."):
            parser.close(bracket)
            parser.expect("^", _HOW)
            high = parser.atom()
            return ranges + [(letter, low, high) for letter in letters]
        high = parser.sum()
        ranges += [(letter, low, high) for letter in letters]
    parser.close(bracket)
    return ranges


def _chain(parser: Parser) -> list[Range]:
    at = parser.at
    links, strict = [parser.sum()], []
    while parser.kind in ("<", "<="):
        strict.append(int(parser.kind == "<"))
        parser.advance()
        links.append(parser.sum())
    letters = [link.letter for link in links[1:-1] if isinstance(link, Index)]
    if not letters or len(letters) != len(links) - 2:
        raise Misreading(_HOW, at)
    high = _shifted(links[-1], -strict[-1])
    return [(letter, _shifted(links[i], strict[i]), high) for i, letter in enumerate(letters)]
