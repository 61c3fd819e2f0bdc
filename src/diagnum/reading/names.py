"""The names of variables: one standard form for each, their natural order, and words split into them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..limits import MAX_VARIABLES, MAX_WORD
from ..quoting import quoted
from .characters import GREEK, LETTER, plain_characters, scripts_as_ascii

Name = tuple[str, tuple[str, ...]]  # stem, subscripts

# A label runs to the end of its letters (x_max), unless they carry a subscript of their own (x_iy_i).
_SUBSCRIPTS = rf"(?:_?[0-9]+|_{LETTER}+(?![\w])|_{LETTER})*"
_WHOLE_NAME = rf"({LETTER}+)((?:[0-9]+)?(?:_[0-9]+|_{LETTER}+)*)"
_DIGITS = re.compile("([0-9]+)")
_SPELT_GREEK = {name: letter for name, letter in GREEK.items() if len(name) > 2}


def join_name(stem: str, subscripts: Sequence[str]) -> str:
    """The standard form: x1 for x[1], x1_2 for x[1,2], x_a for x_{a}."""
    if not subscripts:
        return stem
    return stem + ("" if subscripts[0].isdigit() else "_") + "_".join(subscripts)


def _pieces(subscripts: str) -> tuple[str, ...]:
    return (subscripts,) if subscripts.isdigit() else tuple(re.findall(r"[0-9]+|[^_0-9]+", subscripts))


def parse_name(spelling: str) -> Name:
    """The stem and subscripts of one variable, in any of its spellings."""
    if len(spelling) > MAX_WORD:
        raise InputError(f"the name {quoted(spelling)} is longer than {MAX_WORD} characters, which is the limit")
    text = scripts_as_ascii(plain_characters(spelling.strip()))
    if text.startswith("\\"):
        text = re.sub(r"^\\([A-Za-z]+)", lambda command: GREEK.get(command[1], command[0]), text)
    if text.endswith((")", "]", "}")):
        text = re.sub(r"_?[(\[{]([\w, ]+)[)\]}]$", lambda inside: "_" + "_".join(re.findall(r"\w+", inside[1])), text)
    if whole := re.fullmatch(_WHOLE_NAME, text):
        return _SPELT_GREEK.get(whole[1], whole[1]), _pieces(whole[2])
    if re.fullmatch(rf"{LETTER}(?:{LETTER}|[0-9_])*(?<!_)", text):
        return text, ()
    raise InputError(f"{quoted(spelling)} cannot name a variable: use letters, then digits or subscripts")


def standard_name(spelling: str) -> str:
    return join_name(*parse_name(spelling))


def natural_key(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """Alphabetical, with x2 before x10 and x before X."""
    runs = _DIGITS.split(name.lower())
    return [(len(run.lstrip("0")), run.lstrip("0")) if i % 2 else run for i, run in enumerate(runs)], name.swapcase()


def split_list(text: str) -> list[str]:
    """The entries of a list with commas or spaces, leaving the commas of x[1,2] alone."""
    return re.findall(r"(?:[(\[{][^()\[\]{}]*[)\]}]|[^\s,;])+", text)


def declared_names(variables: object) -> dict[str, str]:
    """The user's spelling of each variable, by standard name and in the user's order."""
    if isinstance(variables, str):
        variables = split_list(re.sub(r"^\s*[(\[](.*)[)\]]\s*$", r"\1", variables))
    if not isinstance(variables, Iterable) or isinstance(variables, (set, frozenset, bytes)):
        raise InputError("the variables must be names in order, such as 'x,y' or ['x', 'y']")
    names: dict[str, str] = {}
    for variable in variables:
        spelling = str(variable).strip()
        name = standard_name(spelling)
        if name in names:
            raise InputError(f"the variable {quoted(spelling)} is listed twice")
        names[name] = spelling if spelling.isidentifier() else name
        check_variable_count(len(names))
    if not names:
        raise InputError("the list of variables is empty")
    return names


def check_variable_count(count: int) -> None:
    if count > MAX_VARIABLES:
        raise InputError(f"there are more than {MAX_VARIABLES:,} variables, which is the limit")


class Vocabulary:
    """Splits words into variables. A stem is one letter, a Greek letter's name, or that of a variable in `known`."""

    def __init__(self, known: Iterable[str]) -> None:
        self.known = {name: parse_name(name) for name in known}
        self.stems = {stem for stem, _ in self.known.values()}

    def split(self, word: str) -> list[tuple[Name, int]]:
        """Each variable in the word, with its offset."""
        if len(word) == 1:
            return [((word, ()), 0)]
        if word in self.known:
            return [(self.known[word], 0)]
        if word.isascii() and word.isalpha() and word not in _SPELT_GREEK and not self.known:
            return [((letter, ()), offset) for offset, letter in enumerate(word)]
        if whole := re.fullmatch(_WHOLE_NAME, word):
            stem, subscripts = _SPELT_GREEK.get(whole[1], whole[1]), _pieces(whole[2])
            runs_on = "_" in word and any(len(label) > 1 and not label.isdigit() for label in subscripts[:-1])
            if (len(stem) == 1 or stem in self.stems) and (not runs_on or join_name(stem, subscripts) in self.known):
                return [((stem, subscripts), 0)]
        longest_first = sorted((stem for stem in self.stems if len(stem) > 1), key=len, reverse=True)
        found = re.finditer(rf"({'|'.join([*longest_first, LETTER])})({_SUBSCRIPTS})", word)
        return [((name[1], _pieces(name[2])), name.start()) for name in found]
