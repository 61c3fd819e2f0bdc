"""The parser's place among the tokens, its open brackets, and its complaints about both."""

from __future__ import annotations

from ..limits import MAX_NESTING
from ..quoting import quoted
from .syntax import Misreading
from .tokens import Token

CLOSING = {"(": ")", "[": "]", "{": "}"}
STARTS_FACTOR = frozenset(
    ("name", "number", "decimal", "constant", "repeat", "function", "radical", "frac", "...", *CLOSING)
)
TOO_DEEP = f"the function is nested more than {MAX_NESTING} deep, which is the limit"

_STRAY = {
    ",": "unexpected ','; give one function, and write decimals with a point",
    "=": "unexpected '='; give one function, or one equation for it",
    "..": "unexpected '..'; an ellipsis has three dots",
    "_": "a subscript must follow a variable",
}


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0
        self.kind, self.value, self.at = tokens[0]
        self.depth = 0

    def advance(self) -> None:
        self.position += 1
        self.kind, self.value, self.at = self.tokens[self.position]

    def ahead(self, count: int = 1) -> str:
        return self.tokens[self.position + count][0]

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str, complaint: str) -> None:
        if not self.accept(kind):
            raise Misreading(complaint, self.at)

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Misreading(TOO_DEEP, self.at)

    def open(self, complaint: str = "a bracket is missing") -> tuple[str, int]:
        if self.kind not in CLOSING:
            raise Misreading(complaint, self.at)
        bracket = self.kind, self.at
        self.descend()
        self.advance()
        return bracket

    def close(self, bracket: tuple[str, int]) -> None:
        opening, at = bracket
        if self.kind == "end":
            raise Misreading(f"this '{opening}' is never closed", at)
        if self.kind != CLOSING[opening] and self.kind in CLOSING.values():
            raise Misreading(f"'{self.kind}' cannot close '{opening}'", self.at)
        if not self.accept(CLOSING[opening]):
            raise self.stray()
        self.depth -= 1

    def stray(self) -> Misreading:
        if self.kind in CLOSING.values():
            return Misreading(f"this '{self.kind}' closes nothing", self.at)
        return Misreading(_STRAY.get(self.kind, f"unexpected {quoted(self.kind)}"), self.at)
