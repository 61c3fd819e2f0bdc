"""A sequence's statement to a Problem, once its diagonal has been compared with the formula at small n."""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from ...algebra.functions import ZERO
from ...algebra.graph import Node, constant
from ...errors import InputError, Reason, Refusal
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
_SECONDS = 0.15  # by the estimate, which is the same in every run
_MOST_BITS = 400  # of one that is shown
_MOST_SECONDS = 2.0
_MOST_FACTORIAL = 20_000
_LEAST_COMPARED = 2  # past the start
_MOST_WORK = 20_000


def sequence_problem(statement: Statement, direction: object = None) -> Problem:
    found = translated(statement)
    names = tuple([statement.declared.get(name, name) for name in found.variables])
    problem = Problem(found.function, names, found.direction, _reading(statement), factorials=found.factorials)
    if direction is not None and not _is_own(direction, problem):
        raise InputError("a formula for a(n) takes no direction; write its exponents, as in [x^(2*n) y^n] F")
    stride = problem.stride
    first = -(-max(found.start, max(statement.given, default=-1) + 1) // stride)
    if first > MAX_FIRST_TERMS:
        raise InputError(f"the formula is a diagonal only past {MAX_FIRST_TERMS} terms, which is the limit")
    values = _diagonal_terms(problem, first)
    own = _formula_terms(statement, Direct(statement, found.terms), stride, first, len(values))
    unequal = [m for m, term in enumerate(own) if not (term and (value := values[m]) and may_be_equal(term, value))]
    if (differing := max(unequal, default=-1) + 1) > first:
        n = stride * (differing - 1)
        raise InputError(f"the diagonal that was found differs from the formula at n = {n}; please report this")
    terms, undefined = [term or ZERO for term in own], [stride * m for m, term in enumerate(own) if term is None]
    if not all(term.is_constant for term in terms[:differing]):
        raise InputError("the first terms are irrational and differ from those of the diagonal; shift the index")
    is_rational = all(term.is_constant for term in terms)
    shown = tuple(
        map(str, takewhile(lambda term: term.height_bits() < _MOST_BITS, [t.constant for t in terms if is_rational]))
    )
    return replace(
        problem,
        warnings=tuple(
            dict.fromkeys([*statement.warnings, *found.warnings, *_about_first_terms(statement, undefined)])
        ),
        initial=tuple([term.constant for term in terms[:differing]]),
        translation=Translation(written(found.function, found.variables), found.factor, stride * differing, shown),
    )


def _diagonal_terms(problem: Problem, first: int) -> list[Node | None]:
    """As many as are cheap, with the factorials. None stands for one that has a pole, or is needed but not cheap."""
    least = min(first + _LEAST_COMPARED, affordable_count(problem, _MOST_SECONDS))
    count = max(least, min(max(_SHOWN, first + 4), affordable_count(problem, _SECONDS)))
    terms: list[Node | None] = [None] * max(count, first)
    for m, value in enumerate(diagonal_values(problem, count)):
        arguments = [factorial.slope * problem.stride * m + factorial.offset for factorial in problem.factorials]
        if max(arguments, default=0) > _MOST_FACTORIAL:
            return terms[: max(m, first)]
        terms[m] = as_node(value * factor_at(problem, m)) if min(arguments, default=0) >= 0 else None
    return terms


def _formula_terms(statement: Statement, direct: Direct, stride: int, first: int, count: int) -> list[Node | None]:
    """Those before `first` are needed. The others are for the comparison, and end when they cease to be cheap."""
    terms: list[Node | None] = []
    for m in range(count):
        if m >= first + _LEAST_COMPARED and direct.work > _MOST_WORK:
            break
        try:
            terms.append(
                constant(statement.given[stride * m]) if stride * m in statement.given else direct.at(stride * m)
            )
        except Refusal as refusal:
            if m < first or refusal.reason is not Reason.TOO_LARGE:
                raise
            break
    return terms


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
