"""Telling a function from an equation and from a formula for a sequence, and handing each to its reader."""

from __future__ import annotations

import re
from typing import Literal

from ..errors import InputError
from ..limits import MAX_LENGTH
from .characters import plain_characters
from .headings import Heading, find_heading, top_level
from .margins import find_margins
from .parser import Parser
from .statements import Statement
from .syntax import Misreading, Variable, walk
from .tokens import Scanner


def read_statement(function: object, declared: dict[str, str]) -> Statement:
    if not isinstance(function, str):
        from .objects import statement_of

        return statement_of(function, declared)
    if len(function) > MAX_LENGTH:
        raise InputError(f"the function is longer than {MAX_LENGTH:,} characters, which is the limit")
    text = plain_characters(function)
    start, end = find_margins(text)
    statement = _classified(function, text[:end], start, declared)
    if statement.meaning != "sequence" and (phrase := re.compile(r"in powers of ([a-z])").search(text, end)):
        _check_powers(statement, phrase[1], phrase.start())
    return statement


def _check_powers(statement: Statement, letter: str, at: int) -> None:
    """'In powers of x' can be passed over only if there is no other variable."""
    names = {(part.stem, bool(part.subscripts)) for part in walk(statement.tree) if isinstance(part, Variable)}
    if names - {(letter, False), (statement.subject, False)}:
        raise Misreading(
            f"'in powers of {letter}' is ambiguous, since the function has another variable: leave it out for the "
            f"diagonal, or give the other variables values for the series in {letter}",
            at,
        )


def _classified(function: str, text: str, start: int, declared: dict[str, str]) -> Statement:
    end = len(text)
    heading = find_heading(text, start)
    if heading.meaning in ("coefficient", "constant term") or _names_a_term(text, heading, declared):
        return _sequence(text, start, declared)
    if text.find("=", heading.end) >= 0 and top_level(text, "=", heading.end):
        return _equation(text, heading, declared)
    if len(heading.name) > 1 and re.search(rf"\b{re.escape(heading.name)}\(", text[heading.end :]):
        return _equation(text, heading, declared)
    scanner = Scanner(text, heading.end, end, declared or heading.variables)
    if heading.name and _holds(scanner, heading.name):
        return _equation(text, heading, declared)
    letter = heading.variables[0] if len(heading.variables) == 1 and heading.variables[0] in "ijklm" else "n"
    if letter not in declared and text.find(letter, heading.end) >= 0 and _holds(scanner, letter):
        from .sequences.texts import is_about_terms

        if is_about_terms(scanner, letter):
            return _sequence(text, start, declared)
    parser = Parser(scanner)
    tree = parser.parse()
    if parser.tokens[0][0] == "-" and re.match(r"\s*[-–—] +[^\\]", function):
        parser.warnings.append("The dash at the start was read as a minus sign, not as the mark of a list.")
    meaning: Literal["function", "exponential"] = "exponential" if heading.meaning == "exponential" else "function"
    return Statement(tree, declared, meaning, "", heading.variables, parser.warnings)


def _names_a_term(text: str, heading: Heading, declared: dict[str, str]) -> bool:
    if "n" not in text or "n" in declared:
        return False
    is_named = heading.name in ("a", "b", "c", "u") and heading.variables == ("n",)
    return is_named or bool(re.search(r"\ba\(n\)\s*=|\bfor n ?[>≥]|^\s*(?:Table\[|seq\()", text))


def _holds(scanner: Scanner, name: str) -> bool:
    name = name.replace("_", "")
    if name in scanner.splits:
        return True
    return any(kind == "name" and value[0] + "".join(value[1]) == name for kind, value, _ in scanner.tokens)


def _sequence(text: str, start: int, declared: dict[str, str]) -> Statement:
    from .sequences.texts import read_sequence

    return read_sequence(text, start, declared)


def _equation(text: str, heading: Heading, declared: dict[str, str]) -> Statement:
    from .equations import read_equation

    if heading.meaning == "exponential":
        raise Misreading("an equation is read for an ordinary generating function only", heading.start)
    return read_equation(text, heading, declared)
