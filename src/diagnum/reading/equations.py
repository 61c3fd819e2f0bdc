"""An equation for a generating function, such as A(x) = 1 + x*A(x)^3, with first terms that choose a solution."""

from __future__ import annotations

import re

from flint import fmpq

from ..algebra.equations import SeveralSolutions, series_root
from ..algebra.functions import is_algebraic
from ..algebra.graph import Kind, Node
from ..errors import InputError
from ..quoting import quoted
from .characters import LETTER
from .cursor import CLOSING
from .evaluation import Evaluator
from .headings import Heading, top_level
from .keywords import WORDS
from .names import join_name, parse_name, split_list, standard_name
from .parser import Parser
from .spelling import spell
from .statements import Statement
from .syntax import NOWHERE, Misreading, Sum
from .tokens import Scanner, Token

_MOST_GIVEN = 400
_NAME = rf"{LETTER}\w*"
_APPLIED = rf"(?<![\w\\])(?:[a-z](?=[A-Z]\())?({_NAME})\s*(?:\\left)?[(\[]({_NAME}(?:, *{_NAME})*)(?:\\right)?[)\]]"
_CLAUSE = r"(?:[,;.]\s*)?\b(?:with|where|and)\s|[,;]"
_REST = r"\+\s*(?:\.\.\.|…|\\[lc]?dots|O\(\w+(?:(?:\^|\*\*)(\d{1,3}))?\))\s*$"


def read_equation(text: str, heading: Heading, declared: dict[str, str]) -> Statement:
    clause = next((m for m in top_level(text, _CLAUSE, heading.start) if text[m.start() - 1] != "\\"), None)
    end = clause.start() if clause else len(text)
    name, listed = _unknown(text[:end], heading)
    if name in declared:
        raise Misreading(f"{quoted(name)} is the unknown of this equation, so it cannot be a variable", heading.start)
    scanner = Scanner(text, heading.start, end, [*(declared or listed), name])
    subject = f"{name}({', '.join(listed)})" if listed else name
    scanner.tokens = _with_unknown(scanner.tokens, name, listed, subject)
    parser = Parser(scanner)
    left = parser.sum()
    if not parser.accept("="):
        raise parser.stray()
    tree = Sum([(left, 1), (parser.sum(), -1)], heading.start)
    parser.finish()
    given = _first_terms(text, clause.end(), name) if clause else {}
    return Statement(tree, declared, "equation", subject, listed, parser.warnings, given=given)


def _unknown(text: str, heading: Heading) -> tuple[str, tuple[str, ...]]:
    """Its name, and its arguments if they are written anywhere."""
    applied = {m[1]: m[2] for m in re.finditer(_APPLIED, text[heading.start :]) if m[1].lower() not in WORDS}
    capitals = set(re.findall(r"(?<![A-Z\\])(?!Pi)[A-Z](?![A-Za-z]{2}|\w*_)", text[heading.start :]))
    choices = [heading.name] if heading.name else [name for name in applied if name[0].isupper()] or applied or capitals
    if len(choices) != 1:
        raise Misreading(
            "it is not clear which is the unknown of this equation; write it with its variables, as in "
            "A(x) = 1 + x*A(x)^2",
            text.find("=", heading.start),
        )
    (name,) = choices
    return standard_name(name), heading.variables or tuple(map(standard_name, split_list(applied.get(name, ""))))


def _with_unknown(tokens: list[Token], name: str, listed: tuple[str, ...], subject: str) -> list[Token]:
    """The tokens, with one for each mention of the unknown and its arguments."""
    arguments = [part for variable in listed for part in (parse_name(variable), ",")][:-1]
    done, position = [], 0
    while position < len(tokens):
        kind, value, at = token = tokens[position]
        position += 1
        if kind == "name" and join_name(*value) == name:
            token = "name", (subject, ()), at
            if tokens[position][0] == "^" and _has_arguments_after_power(tokens, position + 1, bool(listed)):
                raise Misreading(
                    f"{name}^2(x) is ambiguous: write {name}(x)^2 for a power, or * before the bracket for a product; "
                    "iterates are not read",
                    at,
                )
            if tokens[position][0] in ("(", "["):
                inside = [value or kind for kind, value, _ in tokens[position + 1 : position + len(arguments) + 2]]
                if not listed or inside[:-1] != arguments or inside[-1] not in (")", "]"):
                    raise Misreading(
                        f"only {subject} itself may stand in an algebraic equation; to multiply it, write *", at
                    )
                position += len(inside) + 1
                done += [("(", None, at), token]  # so that a bracket after it is a factor
                token = ")", None, at
        done.append(token)
    return done


def _has_arguments_after_power(tokens: list[Token], position: int, takes_arguments: bool) -> bool:
    """The exponent starts at `position`."""
    depth = 0
    for end in range(position, len(tokens)):
        kind = tokens[end][0]
        depth += (kind in CLOSING) - (kind in CLOSING.values())
        if depth <= 0 and kind not in ("+", "-"):
            after = [token[0] for token in tokens[end + 1 : end + 4]]
            return after[:1] in (["("], ["["]) and (takes_arguments or after[1:] in (["name", ")"], ["name", "]"]))
    return False


def _first_terms(text: str, start: int, name: str) -> dict[int, fmpq]:
    """From `A(0) = 1`, `A(x) = 1 + x + ...` or `A(x) = 1 + x + O(x^3)`."""
    head = re.compile(rf"\s*{re.escape(name)}\s*(?:[(\[](?P<at>[\w, ]*)[)\]])?\s*==?").match(text, start)
    rest = re.compile(_REST).search(text, start)
    is_value = bool(head and head["at"] and not head["at"].strip("0, "))
    how = Misreading(
        f"give first terms as {name}(0) = 1 or {name}(x) = 1 + 2*x + ...", start + (text[start:][:1] == " ")
    )
    if not head or is_value == bool(rest):
        raise how
    tree = Parser(Scanner(text, head.end(), rest.start() if rest else len(text), ())).parse()
    evaluator = Evaluator(in_text=True)
    names = list(evaluator.variables(tree))
    node = evaluator.graph(tree, names)
    terms = {0: node.constant} if node.kind is Kind.SUM else {}
    for part, coefficient in node.parts if node.kind is Kind.SUM else [(node, fmpq(1))]:
        if is_value or len(names) > 1 or part.kind is not Kind.MONOMIAL or not 0 < part.parts[0][1] < _MOST_GIVEN:
            raise how
        terms[part.parts[0][1]] = coefficient
    count = int(rest[1] or 1) if rest and "O(" in rest[0] else max(terms) + 1
    if not max(terms) < count <= _MOST_GIVEN:
        raise how
    return {power: terms.get(power, fmpq(0)) for power in range(count)}


def solution(statement: Statement, evaluator: Evaluator, names: list[str]) -> Node:
    equation = evaluator.graph(statement.tree, [*names, statement.subject])
    evaluator.divides_by_variables.clear()  # they are multiplied out
    try:
        if len(names) == 1 and not equation.is_rational and is_algebraic(equation):
            from .radicals import radical_solution

            return radical_solution(equation, list(statement.given.values()))
        return series_root(equation, len(names), list(statement.given.values()))
    except SeveralSolutions as error:
        name = statement.subject.partition("(")[0]
        examples = f"'with {name}(0) = 1'" + f" or 'with {name}({names[0]}) = 1 + 2*{names[0]} + ...'" * (
            len(names) == 1
        )
        raise InputError(f"{error}; add its first terms after the equation, as in {examples}") from None
    except InputError as error:
        raise Misreading(str(error), next(iter(evaluator.places.values()), NOWHERE)) from None


def spell_equation(statement: Statement, names: list[str]) -> str:
    assert isinstance(statement.tree, Sum)
    equation = " = ".join([spell(side) for side, _ in statement.tree.parts])
    name, given = statement.subject.partition("(")[0], statement.given
    if len(given) < 2:
        return f"{equation}, with {name}(0) = {given[0]}" if given else equation
    terms = [f"{value}*{names[0]}^{power}" if power else str(value) for power, value in given.items() if value]
    start = re.sub(r"(?<![\d/])1\*|\^1\b", "", " + ".join(terms or ["0"])).replace("+ -", "- ")
    return f"{equation}, with {statement.subject} = {start} + O({names[0]}^{len(given)})"
