"""Two factors side by side are a product, unless people write them so for something else."""

from __future__ import annotations

from ..quoting import quoted
from .grammar import Grammar
from .syntax import GAP, Index, Misreading, Number, Power, Tree

_ACROSS_LINES = "A line break with no operator was read as a product."


def check_juxtaposition(parser: Grammar, last: Tree, exponent: int) -> None:
    is_base = parser.ahead() == "^" and not isinstance(last, Number) and not parser.is_touching()  # as in k 2^k
    if parser.kind in ("number", "decimal") and last is not GAP and not is_base:
        raise Misreading("an operator is missing before this number; write * for a product or ^ for a power", parser.at)
    if exponent < 0:
        raise Misreading("a/b c is ambiguous: write a/(b*c) to divide by this factor, or a/b*c to multiply", parser.at)
    gap = parser.text[parser.tokens[parser.position - 1][2] : parser.at]
    if parser.position == 1 and gap[-1:].isspace():
        _check_label(parser, gap)
    if "\n" in gap and "\\" not in gap and _ACROSS_LINES not in parser.warnings:
        parser.warnings.append(_ACROSS_LINES)
    if isinstance(last, Number) and parser.kind == "frac" and parser.value == "frac":
        kinds = [token[0] for token in parser.tokens[parser.position + 1 : parser.position + 7]]
        if kinds[:2] == ["number"] * 2 or kinds == ["{", "number", "}"] * 2:
            raise Misreading("a number before a fraction is ambiguous: write + or * between them", parser.at)
    if parser.kind == "name" and parser.value[0] in parser.indices:
        if isinstance(last, Power) and parser.is_touching():
            raise Misreading("x^2k is ambiguous: write x^(2*k) or x^2*k", parser.at)
        if isinstance(last, Index) and parser.index and parser.ahead() == ")" and gap[-1:].isspace():
            raise Misreading("(n k) is ambiguous: write binomial(n,k), or n*k for a product", parser.at)
        if isinstance(last, Index) and parser.in_subscript:
            raise Misreading("x_{ij} is ambiguous: write x_{i,j} or x_{i*j}", parser.at)


def check_halved_exponent(parser: Grammar, letter: str) -> None:
    """At the bracket of (-1)^n(n+1)/2 or q^k(3k-1)/2, which people write for a quadratic exponent."""
    depth, has_letter = 0, False
    for position in range(parser.position, len(parser.tokens)):
        kind, value, _ = parser.tokens[position]
        depth += (kind == "(") - (kind == ")")
        has_letter |= kind == "name" and value[0] == letter
        if not depth:
            after = [token[:2] for token in parser.tokens[position + 1 : position + 3]]
            if has_letter and after == [("/", None), ("number", 2)]:
                raise Misreading("a^n(n+1)/2 is ambiguous: write a^(n*(n+1)/2) or a^n*(n+1)/2", parser.at)
            return


def _check_label(parser: Grammar, gap: str) -> None:
    """A first name or number, set apart from the rest, may be a label, as in `Q1 x/(1-x)`."""
    kind, value, at = parser.tokens[0]
    is_label = "\t" in gap or ("\n" in gap and "\\" not in gap)
    if kind == "name" and value[0] not in parser.known and value[0][0].isupper() and value[0].isascii():
        is_label |= sum(other == "name" and name[0] == value[0] for other, name, _ in parser.tokens) == 1
    if is_label:
        raise Misreading(f"{quoted(gap.strip())} looks like a label: leave it out, or write * for a product", at)
