"""The method's door, and the routes behind it in order of cost. docs/analytic.md has each route's theorem."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from ..algebra.graph import Node
from ..algebra.question import Question
from ..errors import Reason, Refusal, attempted
from ..series.parts import Part, Request
from .diagnosis import diagnose, refuse_if_entire
from .expand.part import Singularities
from .find.convex import Barrier
from .prove.contour import as_powers
from .prove.domain import Domain
from .prove.points import Sites
from .prove.positive import prove_positive
from .prove.rational import prove_through_polynomials
from .symbolic.last_resorts import with_guards_apart
from .symbolic.removable import divided_out
from .symbolic.spellings import as_written, factored, peeled

_PEELED = (2, 12)  # terms of the infinite sums and products, for the singularities of those terms


class Spelling:
    def __init__(self, function: Node, question: Question, request: Request) -> None:
        self.function, self.question, self.request = function, question, request

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.question.dimension, self.function)


Route = Callable[[Spelling], Sites | None]


def _positive(spelling: Spelling) -> Sites | None:
    domain, direction = spelling.domain, spelling.question.direction
    formed = [(guard, form.level) for guard in domain.guards if (form := domain.form(guard))]
    for active, logarithms in Barrier([level for _, level in formed], direction).guesses() if formed else ():
        if found := prove_positive(spelling.function, domain, [formed[j][0] for j in active], direction, logarithms):
            return found
    return None


def _polynomials(spelling: Spelling) -> Sites | None:
    return prove_through_polynomials(spelling.function, spelling.domain, spelling.question, spelling.request)


def _contour(spelling: Spelling) -> Sites | None:
    if (powers := as_powers(spelling.domain, spelling.question.direction)) is None:
        return None
    from .find.searches import by_contour

    return by_contour(spelling.function, spelling.domain, powers, spelling.question.direction)


def _torus(spelling: Spelling) -> Sites | None:
    from .find.searches import by_torus

    return by_torus(spelling.function, spelling.domain, spelling.question.direction, spelling.request.seed)


def _attempts(written: Spelling) -> Iterator[tuple[Route, Spelling]]:
    def respelt(function: Node) -> Spelling:
        return written if function is written.function else Spelling(function, written.question, written.request)

    if written.request.solver != "auto":
        yield _polynomials, respelt(factored(written.function))
        return
    is_polynomial = all(guard.node.is_rational for guard in written.domain.guards) and not written.domain.majorised
    if not is_polynomial:
        yield _positive, written
    irreducible = respelt(factored(written.function))
    refuse_if_entire(irreducible.domain, written.question.names)
    yield _polynomials, irreducible
    yield from ((_positive, written), (_positive, irreducible), (_contour, irreducible), (_torus, irreducible))
    yield _torus, respelt(with_guards_apart(irreducible.function))
    for count in _PEELED:
        longer = peeled(written.function, count)
        if longer is not written.function:
            yield _positive, respelt(as_written(longer))
            irreducible = respelt(factored(longer))
            yield from ((_polynomials, irreducible), (_torus, irreducible))


def through_a_contour(question: Question, request: Request) -> Part | None:
    """The one route that the method for rational functions lacks. Products stay, since balls are tighter on them."""
    function = as_written(question.function)
    found = attempted(_contour, Spelling(function, question, request))
    return Singularities(question, found, function) if isinstance(found, Sites) else None


def solve(question: Question, request: Request) -> Part:
    """For a function that is not rational, and a direction of positive entries."""
    if (function := divided_out(question.function, question.dimension)) is None:
        message = "The function has a removable singularity off the axes that could not be divided out."
        raise Refusal(Reason.NOT_APPLICABLE, message)
    written = Spelling(as_written(function), question, request)
    refuse_if_entire(written.domain, question.names)
    tried: set[tuple[Route, Node]] = set()
    setbacks: list[Sites | Refusal] = []
    for route, spelling in _attempts(written):
        if (route, spelling.function) not in tried:
            tried.add((route, spelling.function))
            outcome = attempted(route, spelling)
            if isinstance(outcome, Sites) and not outcome.assumptions:
                return Singularities(question, outcome, written.function)
            setbacks += [outcome] if outcome else []
    if conditional := next((outcome for outcome in setbacks if isinstance(outcome, Sites)), None):
        return Singularities(question, conditional, written.function)
    raise diagnose(written.domain, question, request, [each for each in setbacks if isinstance(each, Refusal)])
