"""From a function to a plan: reduce it as far as it goes, and find the contributing points of each part."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import prod

from flint import arb

from .algebra.diagonal import Diagonal
from .algebra.graph import Node
from .algebra.polynomials import Quotient, TooLargeToExpand, expand, in_lowest_terms, to_graph
from .budget import checkpoint
from .errors import Reason, Refusal
from .expansion.combinations import ZERO, Plan, growth_of, is_proved, is_zero, product_of, sum_of
from .expansion.contributions import Contributions
from .expansion.periods import Periods
from .minimality.bounds import decimal_above
from .reductions.antisymmetry import without_antisymmetric_part
from .reductions.blocks import Block, as_a_product, as_a_sum_of_products
from .reductions.cone import Reduced, listed, to_a_face, to_the_span, without_zero_entries
from .reductions.partial_fractions import by_a_relation, by_the_numerator
from .search.request import Request
from .search.routes import Routes

_MOST_SPLITS = 200
_MOST_FAILED_SEARCHES = 1  # each takes seconds, and splitting further rarely helps
_FATAL = (Reason.OUT_OF_TIME, Reason.SOLVER_MISSING, Reason.SOLVER_FAILED)
_NO_CLASS = "No term of the numerator is congruent to a multiple of the direction, so every coefficient is zero."


@dataclass(frozen=True)
class Axes:
    direction: Sequence[int]
    names: Sequence[str]

    def only(self, kept: Sequence[int]) -> Axes:
        return Axes([self.direction[index] for index in kept], [self.names[index] for index in kept])


def _attempted(step: Callable[[], Plan | None]) -> Plan | Refusal | None:
    """A refusal that another way might get round comes back as a value."""
    try:
        return step()
    except Refusal as refusal:
        if refusal.reason in _FATAL:
            raise
        return refusal


class Planner:
    """`reductions` collects a sentence for each reduction that the plan rests on."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.reductions: list[str] = []
        self._splits_left = _MOST_SPLITS
        self._failed_searches = 0

    def plan(self, function: Node, axes: Axes) -> Plan:
        checkpoint("reducing the function")
        direction, names = axes.direction, axes.names
        if reduced := without_zero_entries(function, direction, names):
            return self._after(reduced, axes)
        if blocks := as_a_product(function, len(direction)):
            return self._product(blocks, axes)
        # The graph as it is written comes first: it may be far smaller than its expansion, and show more structure.
        routes = Routes(Diagonal.from_graph(function, direction, names), self.request)
        as_written = self._positive(routes, careful=False)
        if as_written and len(as_written.sites) == 1 and not as_written.numerator_may_vanish():
            return self._checked(as_written)
        try:
            quotient = expand(function, len(direction))
            reduced = to_the_span(quotient, direction, names) or to_a_face(quotient, direction, names)
        except TooLargeToExpand:
            if self.request.solver != "auto":
                message = f"The function is too large to expand for the {self.request.solver} solver. Use auto."
                raise Refusal(Reason.TOO_LARGE, message) from None
            return self._checked(as_written or Contributions(routes.diagonal, routes.unexpanded()))
        if reduced := reduced or without_antisymmetric_part(quotient, direction, names):
            return self._after(reduced, axes)
        if plan := self._without_hidden_zeros(quotient, axes):
            return plan
        if products := as_a_sum_of_products(quotient, len(direction)):
            return self._sum([partial(self._product, blocks, axes) for blocks in products])
        as_written = as_written or self._positive(routes, careful=True)
        if as_written and not as_written.numerator_may_vanish():
            return self._checked(as_written)
        return self._in_lowest_terms(quotient, axes, as_written)

    def _positive(self, routes: Routes, careful: bool) -> Contributions | None:
        if self.request.solver != "auto" or not routes.diagonal.factors:
            return None

        def step() -> Plan | None:
            points = routes.by_positivity(careful)
            return Contributions(routes.diagonal, points) if points else None

        # The cause of a refusal may go when common factors are cancelled.
        found = _attempted(step)
        return found if isinstance(found, Contributions) else None

    def _checked(self, contributions: Contributions) -> Plan:
        if is_zero(contributions):
            self.reductions.append(_NO_CLASS)
        return contributions

    def _in_lowest_terms(self, quotient: Quotient, axes: Axes, as_written: Contributions | None) -> Plan:
        diagonal = Diagonal.from_quotient(quotient, axes.direction, axes.names)
        found = _attempted(lambda: Contributions(diagonal, Routes(diagonal, self.request).in_lowest_terms()))
        if isinstance(found, Contributions) and is_proved([found]):
            return found
        self._failed_searches += not (isinstance(found, Refusal) and found.reason is Reason.NON_TRANSVERSE)
        self.request = replace(self.request, is_thorough=False)
        outcome = as_written or self._split(by_a_relation(quotient), axes, "partial fractions") or found
        if isinstance(outcome, Refusal):
            raise outcome
        assert outcome is not None
        return outcome

    def _without_hidden_zeros(self, quotient: Quotient, axes: Axes) -> Plan | None:
        """Take out what makes every order vanish at a point, and so hides the points that really contribute."""
        if quotient.numerator.is_constant():
            return None
        with suppress(TooLargeToExpand):
            # Rotations may permute the factors, so the lattice is that of their product.
            top, bottom = to_graph(quotient.numerator), to_graph(quotient.denominator())
            whole = Diagonal(top, (bottom,), (1,), tuple(axes.direction), tuple(axes.names))
            parts = [expand(part, whole.dimension).numerator for part in Periods(whole, []).numerators.values()]
            if not parts:
                self.reductions.append(_NO_CLASS)
                return ZERO
            by_class = [in_lowest_terms(part, list(quotient.factors)) for part in parts]
            if any(part.factors != quotient.factors for part in by_class):
                return self._split(by_class, axes, "parts by residue class, in which factors cancel")
        return self._split(by_the_numerator(quotient), axes, "partial fractions")

    def _split(self, summands: Sequence[Quotient] | None, axes: Axes, kind: str) -> Plan | None:
        if not summands or self._splits_left <= 0 or self._failed_searches > _MOST_FAILED_SEARCHES:
            return None
        self._splits_left -= 1
        before = len(self.reductions)
        self.reductions.append(f"The function is split into {kind}.")
        found = _attempted(lambda: self._sum([partial(self.plan, part.to_graph(), axes) for part in summands]))
        if not isinstance(found, Refusal):
            return found
        del self.reductions[before:]
        return None

    def _after(self, reduced: Reduced, axes: Axes) -> Plan:
        self.reductions.append(reduced.description)
        return ZERO if reduced.function is None else self.plan(reduced.function, axes.only(reduced.kept))

    def _sum(self, summands: Sequence[Callable[[], Plan]]) -> Plan:
        outcomes = [_attempted(summand) for summand in summands]
        total = sum_of([part for part in outcomes if part and not isinstance(part, Refusal)])
        for refusal in (outcome for outcome in outcomes if isinstance(outcome, Refusal)):
            if not (refusal.growth_bound and arb(refusal.growth_bound) < growth_of(total)):
                raise Refusal(refusal.reason, refusal.message, refusal.growth_bound if len(summands) == 1 else None)
            self.reductions.append(f"One summand has a growth rate of at most {refusal.growth_bound}, and drops out.")
        return total

    def _product(self, blocks: Sequence[Block], axes: Axes) -> Plan:
        groups = [f"({listed(axes.only(block.kept).names)})" for block in blocks]
        self.reductions.append(f"The diagonals of functions of separate variables multiply: {listed(groups)}.")
        outcomes = [_attempted(partial(self.plan, block.function, axes.only(block.kept))) for block in blocks]
        parts = [part for part in outcomes if part and not isinstance(part, Refusal)]
        refusals = {group: part for group, part in zip(groups, outcomes, strict=True) if isinstance(part, Refusal)}
        if not refusals or any(map(is_zero, parts)):
            return product_of(parts)
        bounds = [refusal.growth_bound for refusal in refusals.values()]
        is_bounded = all(bounds) and is_proved(parts)
        bound = decimal_above(prod([*map(growth_of, parts), *map(arb, bounds)])) if is_bounded else None
        group, refusal = next(iter(refusals.items()))
        raise Refusal(refusal.reason, f"In the factor that depends on {group}: {refusal.message}", bound)
