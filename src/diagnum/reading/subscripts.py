"""A variable with what follows it: subscripts in any style, or a bracket that it multiplies."""

from __future__ import annotations

from ..quoting import quoted
from .cursor import CLOSING
from .grammar import Grammar
from .syntax import Index, Misreading, Number, Tree, Variable

_ARITHMETIC = frozenset(("number", "+", "-", "*", "/", "^", ","))
_FUNCTION_LETTERS = frozenset("Γζ")


class Subscripts:
    """Remembers how each stem was written, since that decides whether a bracket after it is in doubt."""

    def __init__(self) -> None:
        self._subscripted: dict[str, int] = {}  # stems seen as x(1)
        self._applied: dict[str, tuple[int, bool]] = {}  # stems seen as f(1+x), and whether as f(x)

    def read(self, parser: Grammar, variable: Variable) -> Variable:
        stem, subscripts, at = variable
        while True:
            if parser.accept("_"):
                braced = parser.kind in CLOSING
            elif (parser.kind == "[" or (parser.kind == "(" and not subscripts)) and _holds_subscripts(parser):
                braced = True
                if parser.kind == "(":
                    self._subscripted.setdefault(stem, at)
            else:
                break
            outer, parser.in_subscript = parser.in_subscript, True
            if not braced and parser.kind not in ("number", "name"):
                raise Misreading("a subscript is missing", parser.at)
            parser.descend()
            subscripts += tuple([_literal(entry) for entry in (parser.listed() if braced else [parser.atom()])])
            parser.depth -= 1
            parser.in_subscript = outer
        if not subscripts:
            alone = _holds_one_term(parser) or stem in _FUNCTION_LETTERS
            self._applied[stem] = at, alone or self._applied.get(stem, (at, False))[1]
        return Variable(stem, subscripts, at)

    def judge(self, parser: Grammar) -> None:
        for stem, at in self._subscripted.items():
            if stem in parser.bare or stem in self._applied:
                raise Misreading(
                    f"this bracket is ambiguous, as {stem} also stands alone: write {stem}_1 or {stem}*1", at
                )
        if self._subscripted and not parser.known:
            stem = next(iter(self._subscripted))
            parser.warnings.append(f"Brackets as in {stem}(1) were read as subscripts, not as products.")
        doubtful = [stem for stem in self._applied if stem not in parser.bare and stem not in parser.known]
        for stem in doubtful:
            at, alone = self._applied[stem]
            if alone:
                raise Misreading(
                    f"{stem}(…) looks like a function, which is not known; write {stem}*(…) to multiply", at
                )
        if doubtful:
            parser.warnings.append(f"{doubtful[0]}(…) was read as the variable {doubtful[0]} times the bracket.")


def label_among_indices(label: str, indices: set[str], at: int) -> str | Tree:
    if len(label) > 1 and label[0] in indices:
        raise Misreading(f"the subscript {quoted(label)} is ambiguous: write x_{{i,j}}, or x_i*y", at)
    return Index(label, at) if label in indices else label


def _holds_subscripts(parser: Grammar) -> bool:
    """True for x(1), x[1,2] and x(i+1); false for x(1+y), x(1+2) and x (1)."""
    if parser.text[parser.at - 1].isspace():
        return False
    position, depth, indexed, computed = parser.position, 0, False, False
    while True:
        kind, value, _ = parser.tokens[position]
        depth += (kind in CLOSING) - (kind in CLOSING.values())
        if not depth:
            return indexed or not computed
        if kind == "name" and value[0] in parser.indices:
            indexed = True
        elif kind not in _ARITHMETIC and kind not in ("(", ")") and position > parser.position:
            return False
        computed = computed or (kind not in ("number", ",") and position > parser.position)
        position += 1


def _holds_one_term(parser: Grammar) -> bool:
    """True for f(x), f(-x^2) and f(x, y), where a product would need no brackets."""
    for position in range(parser.position + 2, len(parser.tokens)):
        kind = parser.tokens[position][0]
        if kind in ("+", "-", *CLOSING):
            return False
        if kind == "," or kind in CLOSING.values():
            break
    return parser.kind in CLOSING and parser.ahead() not in CLOSING


def _literal(subscript: Tree) -> str | Tree:
    if isinstance(subscript, Number) and subscript.value < 10**18:
        return str(subscript.value)
    if isinstance(subscript, Variable) and not subscript.subscripts:
        return subscript.stem
    return subscript
