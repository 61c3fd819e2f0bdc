"""From a function to a plan: reduce it as far as it goes, and find the contributing points of each part."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import prod

from flint import arb

from .algebra.diagonal import Diagonal
from .algebra.graph import Node
from .algebra.polynomials import Quotient, TooLargeToExpand, expand
from .budget import checkpoint
from .errors import Reason, Refusal
from .expansion.combinations import ZERO, Plan, growth_of, is_zero, leaves, product_of, sum_of
from .expansion.contributions import Contributions
from .expansion.periods import Periods
from .minimality.bounds import decimal_above
from .minimality.contributors import Contributors
from .reductions.antisymmetry import without_antisymmetric_part
from .reductions.blocks import Block, as_a_product, as_a_sum_of_products
from .reductions.cone import Reduced, listed, to_a_face, to_the_span, without_zero_entries
from .reductions.partial_fractions import partial_fractions
from .search.request import Request
from .search.routes import Routes

_MOST_SPLITS = 24
_FATAL = (Reason.OUT_OF_TIME, Reason.SOLVER_MISSING, Reason.SOLVER_FAILED)
_NO_CLASS = "No term of the numerator is congruent to a multiple of the direction, so every coefficient is zero."


class Planner:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.reductions: list[str] = []
        self._splits_left = _MOST_SPLITS

    def plan(self, function: Node, direction: Sequence[int], names: Sequence[str]) -> Plan:
        checkpoint("reducing the function")
        if reduced := without_zero_entries(function, direction, names):
            return self._after(reduced, direction, names)
        if blocks := as_a_product(function, len(direction)):
            return self._product(blocks, direction, names)
        # The graph as it is written comes first: it may be far smaller than its expansion, and show more structure.
        routes = Routes(Diagonal.from_graph(function, direction, names), self.request)
        as_written = self._as_written(routes, careful=False)
        if as_written and not as_written.numerator_may_vanish():
            return self._checked(as_written)
        try:
            quotient = expand(function, len(direction))
            reduced = to_the_span(quotient, direction, names) or to_a_face(quotient, direction, names)
        except TooLargeToExpand:
            if self.request.solver != "auto":
                message = f"The function is too large to expand for the {self.request.solver} solver. Use auto."
                raise Refusal(Reason.TOO_LARGE, message) from None
            return self._checked(as_written or Contributions(routes.diagonal, routes.unexpanded()))
        if reduced:
            return self._after(reduced, direction, names)
        if products := as_a_sum_of_products(quotient, len(direction)):
            return self._sum([lambda blocks=blocks: self._product(blocks, direction, names) for blocks in products])  # type: ignore[misc]
        if not as_written and (found := self._as_written(routes, careful=True)) and not found.numerator_may_vanish():
            return self._checked(found)
        return self._in_lowest_terms(quotient, direction, names, as_written)

    def _as_written(self, routes: Routes, careful: bool) -> Contributions | None:
        if self.request.solver != "auto" or not routes.diagonal.factors:
            return None
        try:
            found = routes.by_positivity(careful)
            return found and Contributions(routes.diagonal, found)
        except Refusal as refusal:
            # The cause may go when common factors are cancelled.
            if refusal.reason in _FATAL:
                raise
            return None

    def _checked(self, contributions: Contributions) -> Plan:
        if is_zero(contributions):
            self.reductions.append(_NO_CLASS)
        return contributions

    def _in_lowest_terms(
        self, quotient: Quotient, direction: Sequence[int], names: Sequence[str], as_written: Contributions | None
    ) -> Plan:
        diagonal = Diagonal.from_quotient(quotient, direction, names)
        if not Periods(diagonal, []).numerators:
            self.reductions.append(_NO_CLASS)
            return ZERO
        try:
            found: Contributors = Routes(diagonal, self.request).in_lowest_terms()
            contributions = Contributions(diagonal, found)
        except Refusal as refusal:
            if refusal.reason not in _FATAL and (plan := self._simplified(quotient, direction, names) or as_written):
                return plan
            raise
        if len(direction) > 1 and contributions.numerator_may_vanish():
            return self._simplified(quotient, direction, names, only_cancelling=True) or contributions
        return contributions

    def _simplified(
        self, quotient: Quotient, direction: Sequence[int], names: Sequence[str], only_cancelling: bool = False
    ) -> Plan | None:
        """A second try, with parts taken out that hide the points which really contribute."""
        if self._splits_left <= 0:
            return None
        self._splits_left -= 1
        before = len(self.reductions)
        with suppress(TooLargeToExpand):
            if found := without_antisymmetric_part(quotient, direction):
                swap = f"{names[found[1]]} and {names[found[2]]}"
                self.reductions.append(f"The part that changes sign when {swap} are swapped has diagonal zero.")
                return self.plan(found[0].to_graph(), direction, names)
        if summands := partial_fractions(quotient, only_cancelling):
            self.reductions.append(f"The function is split into {len(summands)} partial fractions.")
            try:
                return self._sum([lambda part=part: self.plan(part.to_graph(), direction, names) for part in summands])  # type: ignore[misc]
            except Refusal as refusal:
                if refusal.reason in _FATAL:
                    raise
                del self.reductions[before:]
        return None

    def _after(self, reduced: Reduced, direction: Sequence[int], names: Sequence[str]) -> Plan:
        self.reductions.append(reduced.description)
        if reduced.function is None:
            return ZERO
        return self._of_block(Block(reduced.function, reduced.kept), direction, names)

    def _of_block(self, block: Block, direction: Sequence[int], names: Sequence[str]) -> Plan:
        return self.plan(block.function, [direction[i] for i in block.kept], [names[i] for i in block.kept])

    def _sum(self, parts: Sequence[Callable[[], Plan]]) -> Plan:
        try:
            return sum_of([part() for part in parts])
        except Refusal as refusal:
            raise Refusal(refusal.reason, refusal.message, refusal.growth_bound if len(parts) == 1 else None) from None

    def _product(self, blocks: Sequence[Block], direction: Sequence[int], names: Sequence[str]) -> Plan:
        groups = [f"({listed([names[index] for index in block.kept])})" for block in blocks]
        self.reductions.append(f"The diagonals of functions of separate variables multiply: {listed(groups)}.")
        parts: list[Plan] = []
        refusals: list[tuple[str, Refusal]] = []
        for group, block in zip(groups, blocks, strict=True):
            try:
                parts.append(self._of_block(block, direction, names))
            except Refusal as refusal:
                if refusal.reason in _FATAL:
                    raise
                refusals.append((group, refusal))
        if not refusals or any(map(is_zero, parts)):
            return product_of(parts)
        bound = None
        if all(refusal.growth_bound for _, refusal in refusals) and is_proved(parts):
            rates = [*map(growth_of, parts), *(arb(refusal.growth_bound) for _, refusal in refusals)]
            bound = decimal_above(prod(rates))
        group, refusal = refusals[0]
        raise Refusal(refusal.reason, f"In the factor that depends on {group}: {refusal.message}", bound)


def is_proved(plans: Sequence[Plan]) -> bool:
    return not any(leaf.contributors.assumptions for plan in plans for leaf in leaves(plan, with_smaller=True))
