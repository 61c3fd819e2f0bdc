"""The letters e and E, which are variables to some and the base of natural logarithms to others."""

from __future__ import annotations

from .cursor import CLOSING
from .ranges import Ranges
from .tokens import Token


def mark_euler(tokens: list[Token], known: set[str]) -> None:
    """Make the letter a constant throughout if it has a power that no variable could have, as in e^x or e^(1/2)."""
    for letter in {"e", "E"} - known:
        places = [i for i, (kind, value, _) in enumerate(tokens) if kind == "name" and value == (letter, ())]
        places = [i for i in places if tokens[i + 1][0] != "_"]
        if any(tokens[i + 1][0] == "^" and _is_not_whole(tokens, i + 2) for i in places):
            for i in places:
                tokens[i] = "constant", "e", tokens[i][2]


def _is_not_whole(tokens: list[Token], start: int) -> bool:
    exponent, depth = [], 0
    for position in range(start, len(tokens)):
        exponent.append(token := tokens[position])
        depth += (token[0] in CLOSING) - (token[0] in CLOSING.values())
        if depth <= 0 and token[0] not in ("+", "-"):
            break
    kinds = {kind for kind, _, _ in exponent}
    if "name" not in kinds:
        return bool(kinds & {"/", "frac", "decimal", "constant", "radical"})
    indices = Ranges(tokens).letters
    return any(kind == "name" and value[0] not in indices for kind, value, _ in exponent)
