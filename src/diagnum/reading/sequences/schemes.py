"""The ways to sum a family, cheapest first.

Each binomial is a coefficient, C(b + c, b) = [z^b] (1 + z)^(b + c) = [z^b] (1 - z)^(-c - 1) for all whole b. So is
1/b! = [z^b] exp(z), and so is the condition b ≥ 0, as [z^b] 1/(1 - z). New indices u ≥ 0 make the sums geometric. Where
b is one of them, the sum over it substitutes for z, and that variable is gone.
"""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import combinations, count, islice, product
from typing import Literal, NamedTuple

from flint import fmpz_mat

from ...runtime.budget import checkpoint
from .families import Family
from .linear import Eventually, Linear, N, Number

_MOST_BASES = 3000
_MOST_CHOICES = 200  # of substitutions, for one basis
_MOST_WIDTH = 16  # of a range that is written out


class Extraction(NamedTuple):
    """[z^lower] unit(z)^exponent."""

    unit: Literal["1 + z", "1 - z", "exp(z)"]
    lower: Linear
    exponent: Linear
    place: int = -1  # of its binomial
    is_swapped: bool = False


class Basis:
    """Forms that take each tuple of whole values exactly once."""

    def __init__(self, forms: tuple[Linear, ...], indices: list[int], matrix: fmpz_mat) -> None:
        self.forms = forms
        self._rows = dict(zip(indices, [[int(e) for e in row] for row in matrix.inv().tolist()], strict=True))
        self._known: dict[Linear, Linear] = {}
        self._costs: dict[Extraction, tuple[bool, bool, Number]] = {}

    def __call__(self, form: Linear) -> Linear:
        """The form in these, which are numbered by their places."""
        if form not in self._known:
            slopes = {i: sum(slope * self._rows[j][i] for j, slope in form.slopes) for i in range(len(self.forms))}
            constant = form.constant - sum(slope * self.forms[i].constant for i, slope in slopes.items())
            self._known[form] = Linear.of(slopes, constant)
        return self._known[form]

    def cost_of(self, extraction: Extraction) -> tuple[bool, bool, Number]:
        """Whether it spoils positive structure, whether it divides, and its size."""
        if extraction not in self._costs:
            sign, lower = -1 if extraction.unit == "1 - z" else 1, self(extraction.lower)
            slopes = [slope * sign for _, slope in self(extraction.exponent).slopes]
            entries = (*slopes, *[slope for _, slope in lower.slopes], 2 * lower.constant)
            self._costs[extraction] = min(slopes, default=0) < 0, sign < 0, sum(max(e, -e) for e in entries)
        return self._costs[extraction]


class Scheme(NamedTuple):
    basis: Basis
    widths: dict[int, int]  # the last value of each new index that has one
    substituted: dict[int, Extraction]  # by the index that removes its variable; none needs a later one
    kept: list[Extraction]


def schemes(family: Family, support: list[Linear], proofs: Eventually) -> Iterator[Scheme]:
    options = [_options(family, place, support, proofs) for place in range(len(family.halves))]
    options += [[Extraction("exp(z)", form, Linear((), 1))] for form in family.reciprocals]
    is_signed = any(base.is_constant and base.constant < 0 for (base, _), _ in family.powers)
    needed = list(dict.fromkeys(form.tightened() for form in support))
    # A scheme is first queued without the conditions that it lacks. They only add to its cost, and take time to find.
    queue: list[tuple[tuple[Number, ...], int, bool, Scheme]] = []
    ticket = count()
    for basis in _bases(family, support, proofs):
        checkpoint("translating the sum")
        pairs = [(i, form + u) for i, u in enumerate(basis.forms) for form in needed if form.last == u.last]
        widths = {i: int(total.constant) for i, total in pairs if total.last < 0 <= total.constant <= _MOST_WIDTH}
        cheapest = [min(row, key=basis.cost_of) for row in options]
        for substituted, used in _substitutions(basis, options, widths):
            scheme = Scheme(basis, widths, substituted, [e for j, e in enumerate(cheapest) if j not in used])
            heappush(queue, (_cost(scheme, is_signed), next(ticket), False, scheme))
    while queue:
        *_, is_complete, scheme = heappop(queue)
        if is_complete:
            yield scheme
            continue
        checkpoint("translating the sum")
        forms = scheme.basis.forms
        lowers = [*forms, *[-forms[i] + width for i, width in scheme.widths.items()], *[e.lower for e in scheme.kept]]
        # The second list spends variables on conditions that the binomials see to, which makes more sums converge.
        for known in (family.closed(lowers, proofs), lowers):
            complete = scheme._replace(kept=scheme.kept + _conditions(needed, known, proofs))
            heappush(queue, (_cost(complete, is_signed), next(ticket), True, complete))


def _options(family: Family, place: int, support: list[Linear], proofs: Eventually) -> list[Extraction]:
    b, c = family.halves[place]
    sides = [(b, c, False), *[(c, b, True)] * (c in support and family.is_natural(place, support, proofs))]
    return [
        extraction
        for lower, other, is_swapped in sides
        for extraction in (
            Extraction("1 + z", lower, b + c, place, is_swapped),
            Extraction("1 - z", lower, -other - 1, place, is_swapped),
        )
    ]


def _bases(family: Family, support: list[Linear], proofs: Eventually) -> Iterator[Basis]:
    indices = [0, *[index.value for index in family.indices]]
    forms = [N, *[form.tightened() for form in support if form.last >= 0]]
    for index in indices[1:]:
        lowered = (Linear.of({index: 1, 0: slope}, slope) for slope in (0, 1, 2, 4, 8, 16, 32, 64))
        forms += islice((form for form in lowered if proofs.implies(support, form)), 1)
    for chosen in islice(combinations(dict.fromkeys(forms), len(indices)), _MOST_BASES):
        matrix = fmpz_mat([[form[index] for index in indices] for form in chosen])
        if abs(matrix.det()) == 1:
            basis = Basis(chosen, indices, matrix)
            yield from [basis] * all(slope > 0 for _, slope in basis(N).slopes)


def _substitutions(
    basis: Basis, options: list[list[Extraction]], widths: dict[int, int]
) -> Iterator[tuple[dict[int, Extraction], set[int]]]:
    """The variables that the new indices can remove together, and their places among the options."""
    columns: list[list[tuple[int, Extraction] | None]] = []
    for i, form in enumerate(basis.forms):
        fitting = [(j, e) for j, row in enumerate(options) for e in row if e.lower == form and not basis(e.exponent)[i]]
        distinct = {(e[:3], sum(e[:3] == f[:3] for k, f in fitting if k < j) > 0): (j, e) for j, e in reversed(fitting)}
        columns.append([*([] if i in widths else reversed(distinct.values())), None])
    for choice in islice(product(*columns), _MOST_CHOICES):
        chosen = {i: pair for i, pair in enumerate(choice) if pair}
        if len(used := {j for j, _ in chosen.values()}) < len(chosen):
            continue
        needs = {i: [k for k, (_, extraction) in chosen.items() if basis(extraction.exponent)[i]] for i in chosen}
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError:
            continue
        yield {i: chosen[i][1] for i in order}, used


def _conditions(needed: list[Linear], known: list[Linear], proofs: Eventually) -> list[Extraction]:
    missing = [form for form in needed if form not in known and not proofs.implies(known, form)]
    for form in missing[:]:
        if proofs.implies([*known, *[other for other in missing if other != form]], form):
            missing.remove(form)
    return [Extraction("1 - z", form, Linear((), -1)) for form in missing]


def _cost(scheme: Scheme, is_signed: bool) -> tuple[Number, ...]:
    costs = [scheme.basis.cost_of(extraction) for extraction in (*scheme.substituted.values(), *scheme.kept)]
    is_mixed = any(cost[0] for cost in costs)
    poles = len(scheme.basis.forms) - len(scheme.substituted) - len(scheme.widths)
    shifts = sum(basis_form.constant > 0 for basis_form in scheme.basis.forms)
    variables = 2 * len(scheme.kept) + 3 * (is_mixed and not is_signed)  # in halves
    return variables, poles, is_mixed, shifts, sum(cost[1] for cost in costs), sum(cost[2] for cost in costs)
