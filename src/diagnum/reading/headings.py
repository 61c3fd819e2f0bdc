"""What comes before a formula and says what it is: a name and its variables, or one of the OEIS's phrases."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from ..errors import InputError
from .characters import LETTER
from .names import split_list, standard_name

Meaning = Literal["function", "exponential", "coefficient", "constant term"]

_WORD = re.compile(r"[\s$\\(\[]*[A-Za-z][A-Za-z.(]")
_PHRASE = r"""(?ix)[\s$]*+(?:\\[(\[]\s*+)?
    (?:a\(n\)\s*(?:=|is)\s*(?=the\ |coefficient\ |constant\ ))?(?:the\ )?
    (?:(?P<constant>(?:constant\ (?:term|coefficient)s?\ (?:of|in)|(?-i:C\.?T\.?)(?:\ of)?(?=\ *[(\[])))
      |coefficients?\ of\ (?P<monomial>[^\n]{1,200}?)\ in\b
      |(?P<diagonal>(?:main\ )?diagonal\ of(?:\ the)?(?:\ rational)?(?:\ function)?\b)
      |(?:(?:power\ series\ |taylor\ )?expansion\ of\b\s*(?:the\ )?)?
       (?:(?P<exponential>e\.g\.f\b\.?|egf\b|exponential\ generating\ function\b)
         |(?:o\.)?g\.f\b\.?|o?gf(?=\s*:)|(?:ordinary\ )?generating\ function\b)?)
    (?:\s*(?:the\ )?expansion\ of\b)?\s*+(?:is\b\s*+)?(?::(?!=)\s*+|=\s*+)?
    (?:(?:\w+(?:\([\w,\ ]*\))?\ )?satisfies\b(?:\ the\b)?(?:\ (?:functional\ |algebraic\ )?equation\b)?\s*+:?)?"""
_NAME = (
    rf"[\s$]*+(?:\\[(\[]\s*+)?\\?(?P<name>{LETTER}\w*+)(?:\{{(?P<braced>\w*)\}})?\s*+"
    r"(?:(?:\\left)?[(\[](?P<names>[^=]*?)(?:\\right)?[)\]]\s*+)?(?::|&)?=(?!=)"
    rf"(?:\s*(?P<mapped>{LETTER})\s*->)?"
)


class Heading(NamedTuple):
    start: int  # of what follows the phrase
    end: int  # of the name and its '=', if there is one
    meaning: Meaning = "function"
    name: str = ""
    variables: tuple[str, ...] = ()
    monomial: tuple[int, int] = (0, 0)  # where that of "Coefficient of x^n in" starts and ends


def find_heading(text: str, start: int) -> Heading:
    heading = Heading(start, start)
    if _WORD.match(text, start):
        heading = _phrase(text, start)
    if "=" not in text or re.match(r"(?i:[\s$]*\\?(?:sum|prod|add|mul|[σπ]_))", text[heading.start : start + 200]):
        return heading
    named = re.compile(_NAME).match(text, heading.start)
    if not named:
        return heading
    name, listed = named["name"], named["names"] or named["mapped"] or ""
    if not listed and re.fullmatch(r"[a-z]_(?:n|\{n\})", name + (f"{{{named['braced']}}}" if named["braced"] else "")):
        name, listed = name[0], "n"
    try:
        variables = tuple([standard_name(variable.rstrip("_")) for variable in split_list(listed)])
    except InputError:
        if not re.search(r"\.\.\.|…|dots|\\(?:math)?bf", listed):
            return heading  # the left side of an equation
        variables = ()
    if name[:1] in variables and name[1:2].isupper():
        return heading  # as in xF(x) = …
    meaning = "exponential" if name.lower() == "egf" else heading.meaning
    return heading._replace(end=named.end(), meaning=meaning, name=name, variables=variables)


def _phrase(text: str, start: int) -> Heading:
    phrase = re.compile(_PHRASE).match(text, start)
    assert phrase
    if re.fullmatch(r"(?i:[\s$\\(\[]*(?:the |is|egf *=|[:=])?\s*)", phrase[0]):
        return Heading(start, start)
    heading = Heading(phrase.end(), phrase.end())
    if phrase["monomial"]:
        return heading._replace(meaning="coefficient", monomial=phrase.span("monomial"))
    if phrase["constant"]:
        return heading._replace(meaning="constant term")
    return heading._replace(meaning="exponential") if phrase["exponential"] else heading


def top_level(text: str, pattern: str, start: int) -> list[re.Match[str]]:
    """The matches that no bracket encloses."""
    found, depth = [], 0
    for match in re.compile(rf"(?P<layout>\\[()\[\]])|[(\[{{]|[)\]}}]|(?P<wanted>{pattern})").finditer(text, start):
        if match["wanted"] is None:
            depth += 0 if match["layout"] else 1 if match[0] in "([{" else -1
        elif depth <= 0:
            found.append(match)
    return found
