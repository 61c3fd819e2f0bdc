"""Exact steps from a function that is not rational to simpler questions."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count

from ..algebra.cones import supporting_weights
from ..algebra.functions import ONE, ZERO, NotAnalytic, outside_ranges, over, plus, power, scaled, times
from ..algebra.graph import Exponents, Kind, Node, add, monomial, variable
from ..algebra.lattices import Congruences, sparse
from ..algebra.origin import as_power_series
from ..algebra.polynomials import TooLargeToExpand, expand, exponents_of
from ..algebra.question import Question
from ..algebra.walks import degree_bound, monomials_in, ordered, rebuild, rename, substitute, variables_of
from ..errors import InputError
from ..reductions.outcomes import Reduced, Summands, listed
from .origin import at_zero, coefficient_in, regular
from .prove.contour import as_powers
from .prove.domain import Domain
from .symbolic.expansions import TooShort
from .symbolic.spellings import factored, rewritten
from .symbolic.support import support_of
from .symbolic.taylor import series_along, shifted_nodes, vanishes

_MOST_SUMMANDS = 8
_MOST_RAYS = 400  # of one polynomial
_MOST_CONE_VARIABLES = 8
_MOST_VALUATION = 32


def _nothing(cause: str) -> Reduced:
    return Reduced(Summands(), f"{cause}, so the coefficients are zero for all large n.")


def _in_variables(question: Question, function: Node, kept: tuple[int, ...]) -> Question:
    function = rename(function, {old: new for new, old in enumerate(kept)})
    return question.about(as_power_series(function, len(kept)) if function.is_rational else function, kept)


def without_zero_entries(question: Question) -> Reduced | None:
    dropped = [index for index, entry in enumerate(question.direction) if not entry]
    if not dropped:
        return None
    kept = tuple(index for index in range(question.dimension) if index not in dropped)
    simpler = _in_variables(question, at_zero(question.function, dropped), kept)
    names = listed([question.names[index] for index in dropped])
    return Reduced(simpler, f"The direction is 0 in {names}, set to 0 in the function.")


def as_rational(question: Question) -> Reduced | None:
    """Such as a geometric series, or the root of a square."""
    function = factored(regular(question.function))
    return Reduced(question.about(function), "The function is rational.") if function.is_rational else None


def _rays(nodes: Sequence[Node], dimension: int) -> list[tuple[int, ...]]:
    """They generate a cone that holds every exponent of these series. None are given if some node is DIVIDED."""
    rays: set[tuple[int, ...]] = set()
    seen, pending = set(nodes), list(nodes)
    while pending:
        node = pending.pop()
        if node.kind is Kind.DIVIDED:
            return []
        if degree_bound(node) >= 0:
            with suppress(TooLargeToExpand):
                rays.update(exponents_of(expand(node, dimension, _MOST_RAYS).numerator))
                continue
        pending += (fresh := [child for child in node.children if child not in seen])
        seen.update(fresh)
    return sorted(rays)


def beyond_the_support(question: Question) -> Reduced | None:
    function = regular(question.function)
    unbounded: list[Node] = []
    for node in outside_ranges(function):
        if node.kind is Kind.PRODUCT:
            unbounded += [child for child, exponent in node.parts if exponent < 0]
        elif node.kind > Kind.PRODUCT:
            unbounded.append(node)
    if bounded := sorted(set(range(question.dimension)) - variables_of(*unbounded)):
        return _nothing(f"The function is a polynomial in {question.names[bounded[0]]}")
    span = Congruences.fixing(question.dimension, support_of(function).steps)
    if span.coordinates(sparse(question.direction)) is None:
        return _nothing("The direction lies outside the span of the differences of the exponents")
    rays = _rays(unbounded, question.dimension) if question.dimension <= _MOST_CONE_VARIABLES else []
    if Congruences.fixing(question.dimension, map(sparse, rays)).is_finite:
        weights = supporting_weights(rays, question.direction)
        if weights and sum(w * a for w, a in zip(weights, question.direction, strict=True)) < 0:
            return _nothing("The direction lies outside the cone of the exponents")
    return None


def to_the_span(question: Question) -> Reduced | None:
    """Where the monomials span a subspace, some variables determine the others on it, which are set to 1."""
    lattice = Congruences.fixing(question.dimension, monomials_in(question.function))
    if lattice.is_finite or lattice.coordinates(sparse(question.direction)) is None:
        return None
    kept = tuple(lattice.pivots)
    function = rebuild(question.function, lambda parts: monomial([part for part in parts if part[0] in kept]))
    dropped = listed([name for index, name in enumerate(question.names) if index not in kept])
    description = f"The exponents span only {len(kept)} of {question.dimension} dimensions, so {dropped} is set to 1."
    return Reduced(_in_variables(question, function, kept), description)


def by_the_valuation(question: Question) -> Reduced | None:
    """For g/(1 - y·xᵛ·f), and a direction that takes no more of x than xᵛ gives."""
    if question.dimension != 2:
        return None
    powers = as_powers(Domain(2, factored(regular(question.function))), question.direction)
    if powers is None or (needed := -(-powers.a // powers.b)) > _MOST_VALUATION:
        return None
    x, y = powers.index, 1 - powers.index

    def moved(parts: Exponents) -> Node:
        exponents = dict(parts)
        return monomial({**exponents, x: exponents.get(x, 0) - needed * exponents.get(y, 0)}.items())

    try:
        if not all(map(vanishes, series_along(powers.base, {x: (ZERO, ONE)}, needed))):
            return None
    except TooShort:
        return None
    function, names = rebuild(question.function, moved), question.names
    cause = f"Each {names[y]} of the denominator comes with at least {names[x]}^{needed}"
    for shift in range(_MOST_VALUATION):
        try:
            face = coefficient_in(times(function, monomial([(x, shift)])), [(x, shift)])
        except NotAnalytic:
            continue
        if powers.a < needed * powers.b:
            return _nothing(cause)
        return Reduced(_in_variables(question, face, (y,)), f"{cause}, which is all that the direction takes.")
    return None


def as_a_residue(question: Question) -> Reduced | None:
    """Furstenberg's formula. If P(x, A(0) + w) = 0, then R(x, w) is the residue at t = w of R(x, t)·∂P/∂t over P."""
    function, size = question.function, question.dimension
    roots = [node for node in ordered(function) if node.kind is Kind.ROOT]
    if len(roots) != 1 or not all(child.is_rational for child in roots[0].children):
        return None
    root, t = roots[0], variable(size)
    coefficients = list(enumerate(shifted_nodes(root.children, root.constant)))
    slope = add([(times(entry, power(t, i - 1)), i) for i, entry in coefficients if i])
    equation = plus(*[times(entry, power(t, i)) for i, entry in coefficients])
    images = [*(times(variable(index), t) for index in range(size)), t]
    try:
        amplitude = rewritten(function, lambda node: add([(t, 1)], root.constant) if node is root else node)
        regular(amplitude)  # a pole of R near the origin would leave a residue of its own
        unit = expand(over(substitute(equation, images), t), size + 1).to_graph()
        simpler = over(substitute(times(amplitude, slope), images), unit)
    except (InputError, TooLargeToExpand, ZeroDivisionError):
        return None
    if root in ordered(amplitude):
        return None
    name = next(name for name in ("t" + "_" * n for n in count()) if name not in question.names)
    larger = Question(
        as_power_series(simpler, size + 1) if simpler.is_rational else simpler,
        (*question.direction, sum(question.direction)),
        (*question.names, name),
    )
    description = f"By Furstenberg's formula, the root of the equation is a residue in a further variable {name}."
    return Reduced(larger, description, is_tentative=True)


def term_by_term(question: Question) -> Reduced | None:
    """For summands whose singularities meet. Those that have none go with the first that has."""
    function = question.function
    if function.kind is not Kind.SUM or len(function.parts) > _MOST_SUMMANDS:
        return None
    terms = [scaled(child, weight) for child, weight in function.parts]
    try:
        domains = [Domain(question.dimension, factored(regular(term))) for term in terms]
    except NotAnalytic:
        return None
    singular = [term for term, domain in zip(terms, domains, strict=True) if domain.guards or domain.majorised]
    if len(singular) < 2:
        return None
    singular[0] = plus(singular[0], *[term for term in terms if term not in singular])
    parts = tuple(question.about(term) for term in singular)
    return Reduced(Summands(parts), "The function is split into its summands.", is_tentative=True)
