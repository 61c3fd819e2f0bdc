"""The method's two doors, and the routes behind them in order of cost. docs/proofs.md has each route's theorem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from weakref import WeakKeyDictionary

from flint import fmpz_poly

from ..algebra.diagonal import Diagonal, inner_denominators
from ..algebra.graph import Node, constant, multiply
from ..algebra.polynomials import TooLargeToExpand, expand
from ..algebra.question import Question
from ..algebra.univariate import at_a_high_degree
from ..errors import Reason, Refusal, attempted
from ..series.parts import Request
from .expand.contributions import Contributions
from .find.positive_point import by_positivity
from .prove.contributors import Contributors
from .prove.forms import PositiveForm, positive_form
from .prove.on_a_line import prove_nearest, prove_symmetric, prove_univariate

_FEW_GUESSES = 12
_BEYOND_THE_TORUS = 6  # variables, from which the check of a whole torus is slow
_FEW_PARTS = 8  # of a sum or product in one variable: with more, positive forms are slower than roots
_LEAST_DOMINANT = 5  # variables: with fewer, dominance is rare and the torus check is quick
_is_solvable = attrgetter("solvable")


class Search:
    """One spelling of a function, with what the routes share."""

    def __init__(self, diagonal: Diagonal, request: Request, earlier: Search | None = None) -> None:
        """`earlier` is about another spelling in the same variables, which may have the same factors."""
        self.diagonal, self.request = diagonal, request
        self._forms: dict[Node, PositiveForm | None] = earlier._forms if earlier else {}
        self._outcomes: dict[Route, Contributors | None] = {}
        self.refusal: Refusal | None = None  # that of a proof which reached the minimal point

    @property
    def forms(self) -> list[PositiveForm | None]:
        for factor in self.diagonal.factors:
            if factor not in self._forms:
                self._forms[factor] = positive_form(factor, self.diagonal.dimension)
        return list(map(self._forms.get, self.diagonal.factors))

    def renew(self, request: Request) -> None:
        """A thorough request takes up again what a quick one gave up."""
        if request.is_thorough and not self.request.is_thorough and not self._outcomes.get(_positive_with_care):
            self._outcomes.pop(_positive_with_care, None)
        self.request = request

    def along(self, routes: Sequence[Route], question: Question) -> Contributions | None:
        for route in routes:
            if route is _by_assumption:
                self._outcomes[route] = route(self)
            elif route not in self._outcomes:
                outcome = attempted(route, self)
                self._outcomes[route] = None if isinstance(outcome, Refusal) else outcome
                if isinstance(outcome, Refusal):
                    self.refusal = outcome if outcome.growth_bound else self.refusal
                    raise outcome
            if found := self._outcomes[route]:
                return Contributions(question, self.diagonal, found)
        return None


Route = Callable[[Search], Contributors | None]


def _positive(search: Search, careful: bool = False) -> Contributors | None:
    forms = list(filter(None, search.forms))
    contacts = [form.contact for form in forms]
    if len(forms) < len(search.diagonal.factors) or not any(map(_is_solvable, contacts)):
        return None
    if not (contacts[0].is_finite or contacts[0].meet(*contacts[1:]).is_finite):
        return None
    hints = search.request.hints.get(search.diagonal.names)
    most = None if search.request.is_thorough else _FEW_GUESSES
    return by_positivity(search.diagonal, forms, careful, hints[0] if hints else None, most)


def _positive_with_care(search: Search) -> Contributors | None:
    return _positive(search, careful=True)


def _dominant(search: Search) -> Contributors | None:
    if search.diagonal.dimension < _LEAST_DOMINANT or all(form and form.contact.solvable for form in search.forms):
        return None
    from .find.dominant_point import by_dominance

    hints = search.request.hints.get(search.diagonal.names)
    return by_dominance(search.diagonal, search.forms, hints[0] if hints else None)


def _one_variable(search: Search) -> Contributors | None:
    return prove_univariate(search.diagonal) if search.diagonal.dimension == 1 else None


def _symmetric(search: Search) -> Contributors | None:
    return prove_symmetric(search.diagonal)


def _among_all_points(search: Search) -> Contributors:
    from .find.all_points import MixedSearch  # it imports NumPy

    return MixedSearch(search.diagonal, search.forms, search.request).run()


def _by_assumption(search: Search) -> Contributors:
    if search.refusal:  # no guess may override it
        raise search.refusal
    from .find.unexpanded import by_assumption

    return by_assumption(search.diagonal, search.request.seed)


AT_A_GLANCE = (_positive, _dominant)
AS_WRITTEN = (*AT_A_GLANCE, _positive_with_care)
UNEXPANDED = (*AS_WRITTEN, _symmetric, _by_assumption)
IN_LOWEST_TERMS = (_one_variable, *AS_WRITTEN, _symmetric, _among_all_points)
WITH_A_NAMED_SOLVER = (_among_all_points,)

_as_written: WeakKeyDictionary[Question, Search] = WeakKeyDictionary()


def _search_as_written(question: Question, request: Request) -> Search:
    if (search := _as_written.get(question)) is None:
        diagonal = Diagonal.from_graph(question.function, question.direction, question.names)
        search = _as_written[question] = Search(diagonal, request)
    search.renew(request)
    return search


def _on_the_graph(question: Question, request: Request, routes: Sequence[Route]) -> Contributions | None:
    """A refusal is passed over, since its cause may go when common factors are cancelled."""
    if request.solver != "auto" or not (search := _search_as_written(question, request)).diagonal.factors:
        return None
    found = attempted(search.along, routes, question)
    return None if isinstance(found, Refusal) else found


def _guess_nearest(polynomial: fmpz_poly) -> list[complex]:
    from .find.nearest_roots import nearest_roots  # it imports NumPy

    return nearest_roots(polynomial)


def at_a_glance(question: Question, request: Request) -> Contributions | None:
    """For any question. It takes only what no reduction could improve: one point, where the numerator is not zero, or
    one variable and a high degree.
    """
    if question.dimension > 1 or len(question.function.parts) <= _FEW_PARTS:
        found = _on_the_graph(question, request, AT_A_GLANCE)
        if found and len(found.sites) == 1 and not found.numerator_may_vanish():
            return found
    factored = at_a_high_degree(question) if request.solver == "auto" else None
    if factored and factored.polynomials and factored.diagonal.numerator is not constant(0):
        try:
            return Contributions(question, factored.diagonal, prove_nearest(factored, _guess_nearest))
        except Refusal:
            question.keep_unexpanded()  # its factors would take longer to find, and be no easier
            raise
    return None


def _as_it_is_written(question: Question, request: Request) -> Contributions | None:
    found = _on_the_graph(question, request, AS_WRITTEN)
    if found or request.solver != "auto" or question.dimension < _BEYOND_THE_TORUS:
        return found
    from .find.dominant_point import around_a_few

    written = _search_as_written(question, request).diagonal
    outcome = attempted(around_a_few, written) if written.factors else None
    return Contributions(question, *outcome) if isinstance(outcome, tuple) else None


def _with_a_factored_denominator(written: Diagonal) -> Diagonal | None:
    """Where only the numerator is too large to expand. A common factor stays, and makes every order vanish."""
    if written.numerator.is_constant or inner_denominators(written.numerator):
        return None
    reciprocal = multiply((factor, -order) for factor, order in zip(written.factors, written.orders, strict=True))
    try:
        below = Diagonal.from_quotient(expand(reciprocal, written.dimension), written.direction, written.names)
    except TooLargeToExpand:
        return None
    return replace(below, numerator=multiply([(written.numerator, 1), (below.numerator, 1)])) if below.factors else None


def _unexpanded(question: Question, request: Request) -> Contributions | None:
    search = _search_as_written(question, request)
    if not search.diagonal.factors:
        raise Refusal(Reason.TOO_LARGE, "The function is a polynomial that is too large to expand.")
    if found := _as_it_is_written(question, request):
        return found
    if diagonal := _with_a_factored_denominator(search.diagonal):
        routes = IN_LOWEST_TERMS if request.solver == "auto" else WITH_A_NAMED_SOLVER
        return Search(diagonal, request).along(routes, question)
    if request.solver != "auto":
        message = f"The function is too large to expand for the {request.solver} solver. Use auto."
        raise Refusal(Reason.TOO_LARGE, message)
    return search.along(UNEXPANDED, question)


def in_full(question: Question, request: Request) -> Contributions | None:
    """For a function that is too large to expand, or whose exponents span the space with the direction inside."""
    if question.quotient is None:
        return _unexpanded(question, request)
    as_written = _as_it_is_written(question, request)
    if as_written and not as_written.numerator_may_vanish():
        return as_written
    lowest = Diagonal.from_quotient(question.quotient, question.direction, question.names)
    search = Search(lowest, request, _as_written.get(question))
    found = attempted(search.along, IN_LOWEST_TERMS if request.solver == "auto" else WITH_A_NAMED_SOLVER, question)
    if as_written and (isinstance(found, Refusal) or found is None or found.assumptions):
        return as_written
    if isinstance(found, Refusal):
        raise found
    return found
