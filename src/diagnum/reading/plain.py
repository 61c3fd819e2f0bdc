"""A rational function in the plainest spelling, read in one pass with no tree.

It gives what the parser and the evaluator would. Whatever they might warn of, refuse or respell is left to them.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from flint import fmpq

from ..algebra.graph import Node, monomial
from ..limits import MAX_NESTING
from .evaluation import Evaluator, Scaled
from .syntax import NOWHERE, Misreading

_MOST_LENGTH = 4000  # with exponents of three digits, a monomial's degree stays within the limit
_NAME = r"[a-dqs-z](?:[1-9][0-9]{0,3})?"  # no letter that may be an index or a constant
_EXPONENT = r"\^(?:[1-9][0-9]{1,2}|[2-9])"
_NUMBER = r"[1-9][0-9]{0,17}"
_POWER = rf"{_NAME}(?:{_EXPONENT})?"
_NAMES = re.compile(_NAME)
_TOKENS = re.compile(rf"(?:{_NUMBER}|{_POWER})(?:\*{_POWER})*|/ *(?:{_NUMBER}|{_POWER})|{_EXPONENT}|[^ ]")
_NUMBER_STARTS, _NAME_STARTS = frozenset("123456789"), frozenset("abcdqstuvwxyz")
_END = " "
_ONE = fmpq(1)

# The form of what has been read, from the tightest. Brackets are kept in the spelling only where the form needs them.
_TIGHT, _PRODUCT, _BRACKETED_SUM, _SUM = range(4)


class Plain(NamedTuple):
    node: Node
    spelling: str
    names: list[str]  # in their natural order
    found: dict[str, int]  # in the order of the text
    evaluator: Evaluator


def read_plain(text: str) -> Plain | None:
    if len(text) > _MOST_LENGTH or text.count("(") >= MAX_NESTING or text.lstrip().startswith("- "):
        return None
    text = text.replace("**", "^")
    found = dict.fromkeys(_NAMES.findall(text), NOWHERE)
    names = sorted(found, key=None if len(set(map(len, found))) == 1 else lambda name: (name[0], len(name), name))
    reader = _Reader(_TOKENS.findall(text), names)
    try:
        value, form = reader.sum()
        if reader.tokens != [_END] or form == _BRACKETED_SUM or not names:
            return None
        node = reader.evaluator.screened(value, len(names))
    except Misreading:
        return None
    spelling = text.replace(" ", "").replace("+", " + ").replace("-", " - ").replace("( - ", "(-")
    return Plain(node, "-" + spelling[3:] if spelling[0] == " " else spelling, names, found, reader.evaluator)


class _Reader:
    """A token is a sign, an exponent, a monomial with its coefficient, or a division by one number or power."""

    def __init__(self, tokens: list[str], names: list[str]) -> None:
        self.tokens = [_END, *reversed(tokens)]  # the next is the last
        self.numbers = {name: number for number, name in enumerate(names)}
        self.evaluator = Evaluator(in_text=True)

    def sum(self) -> tuple[Scaled, int]:
        tokens = self.tokens
        terms: list[Scaled] = []
        sign = tokens.pop() if tokens[-1] == "-" else "+"
        while True:
            value, form = self._product()
            terms.append(value if sign == "+" else (value[0], -value[1]))
            if tokens[-1] != "+" and tokens[-1] != "-":
                break
            sign = tokens.pop()
        return (value, form) if len(terms) == 1 and sign == "+" else (self.evaluator.added(terms, NOWHERE), _SUM)

    def _product(self) -> tuple[Scaled, int]:
        tokens, is_bracketed = self.tokens, self.tokens[-1] == "("
        value, form = self._factor(tokens.pop())
        if tokens[-1] != "*" and tokens[-1][0] != "/":
            if is_bracketed and form == _PRODUCT:
                raise Misreading("needless brackets")
            return value, form
        factors = [(value, 1)]
        while tokens[-1] == "*" or tokens[-1][0] == "/":
            token = tokens.pop()
            if token == "/" and tokens[-1] != "(":
                raise Misreading("no plain divisor")
            factors.append((self._factor(token[1:].lstrip() or tokens.pop())[0], 1 if token == "*" else -1))
        return self.evaluator.multiplied(factors, NOWHERE), _PRODUCT

    def _factor(self, token: str) -> tuple[Scaled, int]:
        if token == "(":
            return self._bracketed()
        pieces, scale = token.split("*"), _ONE
        form = _PRODUCT if len(pieces) > 1 else _TIGHT
        if token[0] in _NUMBER_STARTS:
            scale = fmpq(int(pieces.pop(0)))
        elif token[0] not in _NAME_STARTS:
            raise Misreading("no plain factor")
        exponents: dict[int, int] = {}
        for piece in pieces:
            name, _, power = piece.partition("^")
            number = self.numbers[name]
            exponents[number] = exponents.get(number, 0) + (int(power) if power else 1)
        return (monomial(exponents.items()) if pieces else None, scale), form

    def _bracketed(self) -> tuple[Scaled, int]:
        tokens = self.tokens
        value, form = self.sum()
        if form in (_TIGHT, _BRACKETED_SUM) or tokens.pop() != ")":
            raise Misreading("needless or open brackets")
        if tokens[-1][0] != "^" or tokens[-1] == "^":
            return value, _BRACKETED_SUM if form == _SUM else _PRODUCT
        exponent = int(tokens.pop()[1:])
        if tokens[-1][0] == "/" and tokens[-1][1:].lstrip()[:1] in _NUMBER_STARTS:
            raise Misreading("perhaps a fractional power")
        return self.evaluator.multiplied([(value, exponent)], NOWHERE), _TIGHT
