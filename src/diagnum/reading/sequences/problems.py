"""A sequence's statement to a Problem, once its diagonal has been compared with the formula at small n."""

from __future__ import annotations

from dataclasses import replace

from ...algebra.graph import Node, constant
from ...errors import InputError, Refusal
from ...extraction.diagonal import affordable_count, diagonal_values
from ...extraction.sequence import factor_at
from ...limits import MAX_FIRST_TERMS
from ...problem import Problem, Translation
from ..directions import read_direction
from ..names import standard_name
from ..spelling import spell
from ..statements import Statement
from .direct import Direct, as_node, may_be_equal
from .translation import translated
from .writing import written

_SHOWN = 8  # first terms
_LEAST_COMPARED = 2  # past the start
_SECONDS = 0.15  # by the estimate, which is the same in every run
_MOST_WORK = 20_000


def sequence_problem(statement: Statement, direction: object = None) -> Problem:
    found = translated(statement)
    names = tuple([statement.declared.get(name, name) for name in found.variables])
    problem = Problem(found.function, names, found.direction, _reading(statement), factorials=found.factorials)
    if direction is not None and not _is_own(direction, problem):
        raise InputError("a formula for a(n) takes no direction; write its exponents, as in [x^(2*n) y^n] F")
    stride, direct = problem.stride, Direct(statement, found.reach)
    first = -(-max(found.start, max(statement.given, default=-1) + 1) // stride)
    if first > MAX_FIRST_TERMS:
        raise InputError(f"the formula is a diagonal only past {MAX_FIRST_TERMS} terms, which is the limit")
    terms: list[Node] = []
    differing, undefined = 0, []
    for m, value in enumerate(_diagonal_terms(problem, first)):
        n = stride * m
        if m >= first + _LEAST_COMPARED and direct.work > _MOST_WORK:
            break
        term = constant(statement.given[n]) if n in statement.given else direct.at(n)
        if term is None or value is None or not may_be_equal(term, value):
            if m >= first:
                raise InputError(f"the diagonal that was found differs from the formula at n = {n}; please report this")
            differing = m + 1
        undefined += [n] * (term is None)
        terms.append(term or constant(0))
    if not all(term.is_constant for term in terms[:differing]):
        raise InputError("the first terms are irrational and differ from those of the diagonal; shift the index")
    shown = tuple([str(term.constant) for term in terms]) if all(term.is_constant for term in terms) else ()
    return replace(
        problem,
        warnings=tuple(
            dict.fromkeys([*statement.warnings, *found.warnings, *_about_first_terms(statement, undefined)])
        ),
        initial=tuple([term.constant for term in terms[:differing]]),
        translation=Translation(written(found.function, found.variables), found.factor, stride * differing, shown),
    )


def _diagonal_terms(problem: Problem, first: int) -> list[Node | None]:
    """With the factorials, and None where one has a pole."""
    try:
        count = max(first + _LEAST_COMPARED, min(max(_SHOWN, first + 4), affordable_count(problem, _SECONDS)))
        values = diagonal_values(problem, count)
    except Refusal as refusal:
        if refusal.reason != "too-large":
            raise
        raise Refusal(refusal.reason, "The diagonal is too large to be compared with the formula.") from None
    has_pole = [any(f.slope * problem.stride * m + f.offset < 0 for f in problem.factorials) for m in range(count)]
    return [None if has_pole[m] else as_node(value * factor_at(problem, m)) for m, value in enumerate(values)]


def _is_own(direction: object, problem: Problem) -> bool:
    try:
        return read_direction(direction, list(map(standard_name, problem.variables))) == problem.direction
    except InputError:
        return False


def _reading(statement: Statement) -> str:
    letter = statement.subject
    start = f" for n >= {statement.start}" if statement.start else ""
    given = "".join(f", a({n}) = {value}" for n, value in statement.given.items())
    return f"a({letter}) = {spell(statement.tree)}{start}{given}"


def _about_first_terms(statement: Statement, undefined: list[int]) -> list[str]:
    warnings = []
    if undefined:
        warnings.append(f"The formula has no value at n = {', '.join(map(str, undefined))}, where 0 is listed.")
    if any(n not in statement.given and n not in undefined for n in range(statement.start)):
        warnings.append(
            f"Before n = {statement.start} the formula's own values are listed. Add a(0) = … to give others."
        )
    return warnings
