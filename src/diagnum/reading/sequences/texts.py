"""The text of a formula for a(n), with the clauses around it: `a(0) = 1`, `for n > 0`, `Table[…, {n, 0, 20}]`."""

from __future__ import annotations

import re

from flint import fmpq

from ...limits import MAX_FIRST_TERMS
from ..extractions import is_monomial
from ..headings import Heading, find_heading
from ..letters import index_letters
from ..parser import Parser
from ..statements import Statement
from ..syntax import Coefficient, Misreading, Tree, counts_with, mentions, walk
from ..tokens import Scanner

_GIVEN = r"(?P<terms>(?:[a-z]\(\d{1,9}\)\s*=\s*)+)(?P<value>-?\d{1,999}(?:/[1-9]\d{0,999})?)"
_FROM = (
    r"(?:(?i:for|if|when|where)\s+(?:all\s+)?)?"
    r"(?P<open>\()?n\s*(?P<relation>>=?|≥|\\geq?)\s*(?P<low>\d{1,9})(?(open)\))"
)
_THEN = r"\s*(?:[,;.:]|(?= and ))\s*(?:and |then |thereafter,? |otherwise,? )*"
_BEFORE = rf"\s*(?:(?:{_GIVEN}|{_FROM}){_THEN}|(?P<wrap>Table\[|seq\())"
_AFTER = rf"(?:\s*[,;.]\s*|\s+(?=[(a-z]))(?:(?:with|and|where)\s+)?(?:{_GIVEN}|{_FROM})\s*$"
_WRAPPER_END = r",\s*(?:\{\s*n(?:\s*,\s*\d+){1,2}(?:\s*,\s*1)?\s*\}\s*\]|n\s*=\s*\d+\s*\.\.\s*\d+\s*\))\s*$"
_NO_SERIES = "a generating function cannot depend on n; for a sequence, write a(n) = [x^n] …"


def is_about_terms(scanner: Scanner, letter: str) -> bool:
    """Whether the letter is the index of a sequence, since it stands where no variable could."""
    if scanner.has_ranges and letter in index_letters(scanner.tokens):
        return False
    try:
        return counts_with(Parser(scanner).parse(), letter)
    except Misreading:
        return any(kind in ("repeat", "function", "!", ",", "[") for kind, _, _ in scanner.tokens)


def read_sequence(text: str, start: int, declared: dict[str, str]) -> Statement:
    clauses = []
    while clause := re.compile(_BEFORE).match(text, start):
        clauses.append(clause)
        start = clause.end()
        if clause["wrap"] and (closing := re.search(_WRAPPER_END, text)):
            text = text[: closing.start()]
        elif clause["wrap"]:
            raise Misreading("this list needs a range of n, in steps of 1", clause.start("wrap"))
    while clause := re.compile(_AFTER).search(text, max(start, len(text) - 1200)):
        clauses.append(clause)
        text = text[: clause.start()]
    heading = find_heading(text, start)
    if len(heading.variables) > 1 or (heading.variables and heading.variables[0] not in "ijklmn"):
        if heading.meaning == "function" and "n" in heading.variables:
            raise Misreading("a sequence has one index; put n, or a multiple of it, in place of the others", start)
        if heading.meaning == "function":
            raise Misreading(_NO_SERIES, start)
    letter = heading.variables[0] if heading.meaning == "function" and heading.variables else "n"
    warnings: list[str] = []
    tree = _tree(text, heading, letter, declared, warnings)
    given, first = _read_clauses(clauses)
    return Statement(tree, declared, "sequence", letter, (), warnings, given=given, start=first)


def _tree(text: str, heading: Heading, letter: str, declared: dict[str, str], warnings: list[str]) -> Tree:
    def parsed(start: int, end: int) -> Tree:
        parser = Parser(Scanner(text, start, end, declared), letter)
        if letter in index_letters(parser.tokens):
            raise Misreading(f"{letter} is the index of the sequence, so a sum needs another letter", start)
        tree = parser.parse()
        warnings.extend(parser.warnings)
        return tree

    if heading.meaning == "exponential":
        raise Misreading(_NO_SERIES, heading.start)
    if heading.meaning == "function" and not heading.name and (sign := re.match(r"\s*a\([^=]*=", text[heading.end :])):
        raise Misreading("only a(n) itself may come before '='; recurrences are not read", heading.end + sign.end() - 1)
    body = parsed(heading.end, len(text))
    if heading.meaning == "function":
        return body
    monomial = parsed(*heading.monomial) if heading.meaning == "coefficient" else None
    if monomial is not None and not is_monomial(monomial):
        raise Misreading("a coefficient must be that of a monomial, such as x^n", heading.monomial[0])
    if any(isinstance(part, Coefficient) for part in walk(body)):
        raise Misreading("this takes a coefficient twice; write it once, as in [x^n y^n] F", heading.end)
    tree = Coefficient(monomial, body, heading.end)
    if not mentions(tree, letter):
        raise Misreading("this does not depend on n, as the constant term of (x + 1/x)^n does", heading.end)
    return tree


def _read_clauses(clauses: list[re.Match[str]]) -> tuple[dict[int, fmpq], int]:
    given: dict[int, fmpq] = {}
    first = 0
    for clause in clauses:
        places = [int(place) for place in re.findall(r"\d+", clause["terms"] or "")]
        value = fmpq(*map(int, (clause["value"] or "0").split("/")))
        if any(given.setdefault(place, value) != value for place in places):
            raise Misreading("this term is given two different values", clause.start("terms"))
        if clause["low"]:
            first = max(first, int(clause["low"]) + (clause["relation"] == ">"))
        if max([first, *places]) >= MAX_FIRST_TERMS:
            raise Misreading(f"a formula must hold from n = {MAX_FIRST_TERMS} at the latest, the limit", clause.start())
    return dict(sorted(given.items())), first
