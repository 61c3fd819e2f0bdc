"""The letters that are not variables, found before parsing: the indices of sums and products, and Euler's e."""

from __future__ import annotations

from .cursor import CLOSING
from .tokens import Token

RELATIONS = frozenset(("=", "<", "<=", ">", ">="))
_OWNERS = ("below", "repeat", "tuple")  # of the brackets that may hold a range


def index_letters(tokens: list[Token]) -> set[str]:
    """The letters that some sum or product runs over. None of them is a variable anywhere in the text.

    The three dots of `k=0...n` are made two on the way.
    """
    letters: set[str] = set()
    # Each open bracket, with its arguments so far, less what is nested deeper.
    opened: list[tuple[str, list[list[Token]]]] = [("", [[]])]
    for position, token in enumerate(tokens):
        kind, (owner, arguments) = token[0], opened[-1]
        before = [other[0] for other in tokens[max(0, position - 2) : position]]
        if kind in CLOSING:
            is_tuple = before[-1:] == [","] and owner == "repeat"
            opened.append(
                ("below" if before == ["repeat", "_"] else "tuple" if is_tuple else "".join(before[-1:]), [[]])
            )
        elif (kind in CLOSING.values() or kind == "end") and opened[1:]:
            letters |= _letters_in(*opened.pop())
        elif kind == "name" and before == ["repeat", "_"]:
            letters.add(token[1][0])
        elif kind == ",":
            arguments.append([])
        elif owner in _OWNERS:
            if kind == "..." and [other[0] for other in arguments[-1][:4]] == ["name", "=", "number"]:
                tokens[position] = "..", None, token[2]
            arguments[-1].append(token)
    return letters


def _letters_in(owner: str, arguments: list[list[Token]]) -> set[str]:
    letters: set[str] = set()
    related = [place for place, argument in enumerate(arguments) if any(token[0] in RELATIONS for token in argument)]
    for place, argument in enumerate(arguments):
        if relations := [i for i, token in enumerate(argument) if token[0] in RELATIONS]:
            if len(relations) > 1:  # 1 <= i < j <= 5
                named = argument[relations[0] : relations[-1]]
            elif argument[relations[0]][0][0] == "<" and not place and arguments[1:]:  # 0 <= i, j <= 5
                named = argument[relations[0] :]
            else:
                named = argument[: relations[0]]
            letters.update(value[0] for kind, value, _ in named if kind == "name")
        elif len(argument) == 1 and argument[0][0] == "name":
            is_sage = owner == "repeat" and place == 1 and len(arguments) == 4 and not related
            is_listed = owner == "below" and (not related or place < related[-1])
            if is_sage or is_listed or (owner == "tuple" and not place and arguments[1:]):
                letters.add(argument[0][1][0])
    return letters


def mark_euler(tokens: list[Token], known: set[str]) -> None:
    """Make the letter a constant throughout if it has a power that no variable could have, as in e^x or e^(1/2)."""
    for letter in {"e", "E"} - known:
        places = [i for i, (kind, value, _) in enumerate(tokens) if kind == "name" and value == (letter, ())]
        places = [i for i in places if tokens[i + 1][0] != "_"]
        raised = [i for i in places if tokens[i + 1][0] == "^"]
        indices = index_letters(tokens) if raised else set()
        if any(_is_not_whole(tokens, i + 2, indices) for i in raised):
            for i in places:
                tokens[i] = "constant", "e", tokens[i][2]


def _is_not_whole(tokens: list[Token], start: int, indices: set[str]) -> bool:
    exponent, depth = [], 0
    for position in range(start, len(tokens)):
        exponent.append(token := tokens[position])
        depth += (token[0] in CLOSING) - (token[0] in CLOSING.values())
        if depth <= 0 and token[0] not in ("+", "-"):
            break
    kinds = {kind for kind, _, _ in exponent}
    if "name" not in kinds:
        return bool(kinds & {"/", "frac", "decimal", "constant", "radical"})
    return any(kind == "name" and value[0] not in indices for kind, value, _ in exponent)
