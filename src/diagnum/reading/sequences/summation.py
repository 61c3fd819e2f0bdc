"""A family of terms, summed over its indices and over n, as the diagonal of a Laurent series."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice, permutations

from flint import fmpq, fmpq_mpoly_ctx

from ...algebra.functions import ONE, apply, minus, over, plus, power, times
from ...algebra.graph import Kind, Node, add, monomial, multiply, split_product, variable
from ...algebra.polynomials import terms_of
from ...algebra.walks import rename, variables_of
from ...errors import InputError
from ...numbers.rationals import as_fmpq
from ..syntax import Tree
from .coordinates import nonnegative_coordinates
from .diagonals import Diagonal
from .families import Family
from .laurent import Shifted, Vector, as_series_in_a_variable, as_shifted, changed, combined, is_series, pulled
from .linear import POLYNOMIALS, Eventually, Linear, N, Number
from .schemes import Extraction, Scheme, schemes
from .terms import untranslatable
from .weights import over_one_divisor, weighted

Base = tuple[Shifted, Linear]  # a factor and its exponent
_MOST_SCHEMES = 300
NOT_A_SERIES = "it is neither a power series over a monomial nor a series in one variable, as 1/(1 - t*(x + 1/x)) is"


def summed(family: Family, support: list[Linear], names: list[str], whole: Tree, proofs: Eventually) -> Diagonal:
    used = sorted(variables_of(*[base for (base, _), _ in family.powers]))
    if (diagonal := _plain_coefficient(family, used, names)) is not None:
        return diagonal
    places = {old: new for new, old in enumerate(used, 1)}  # variable 0 counts n
    bases = [(_series(rename(base, places), exponent, source), exponent) for (base, exponent), source in family.powers]
    for scheme in islice(schemes(family, support, proofs), _MOST_SCHEMES):
        if (diagonal := _Builder(family, scheme, bases, len(used) + 1).diagonal()) is not None:
            return diagonal._replace(names=("", *[names[old] for old in used], *[""] * len(scheme.kept)))
    raise untranslatable(family.indices[0].source if family.indices else whole, "no generating function was found")


def _plain_coefficient(family: Family, used: list[int], names: list[str]) -> Diagonal | None:
    """[x^(a·n + b)] F, where F does not depend on n."""
    weight = family.weights.get(())
    if weight is None or not weight.is_constant() or family.indices or family.range:
        return None
    places = {old: new for new, old in enumerate(used)}
    direction: dict[int, Fraction] = {}
    factors, shifts = [], {}
    for (base, exponent), source in family.powers:
        if base is variable(index := min(variables_of(base), default=-1)) and exponent.constant.denominator == 1:
            direction[places[index]], shifts[places[index]] = -Fraction(exponent[0]), int(exponent.constant)
        elif exponent.last < 0:
            factors.append((_raised(rename(base, places), exponent.constant, source), source))
        else:
            return None
    if not any(direction.values()):
        return None
    node = add([(times(*[factor for factor, _ in factors]), weight.coeffs()[0])])
    plain = as_shifted(node)
    if (found := (plain, {}) if plain else as_series_in_a_variable(node)) is None:
        raise untranslatable(factors[-1][1], NOT_A_SERIES)
    (offset, series), change = found
    function = Shifted(combined([(offset, 1), (changed(shifts, change), 1)]), series)
    return Diagonal(function, changed(direction, change), tuple([names[old] for old in used]))


def _raised(base: Node, exponent: Number, source: Tree) -> Node:
    try:
        return power(base, as_fmpq(exponent))
    except InputError as error:
        raise untranslatable(source, str(error)) from None


def _series(base: Node, exponent: Linear, source: Tree) -> Shifted:
    if (shifted := as_shifted(base)) is None:
        raise untranslatable(source, "it is not a power series, nor one over a monomial")
    if exponent.denominator != 1 and (shifted.offset or not is_series(_raised(base, Fraction(1, 2), source))):
        raise untranslatable(source, "a fractional exponent needs a base that is positive at the origin")
    return shifted


def _merged(product: Node) -> Node:
    """(1 - A)·(1 - B/(1 - A)) as 1 - A - B, which is as positive and has one pole."""
    divisors = [factor for factor, exponent in split_product(product)[1] if exponent < 0 and factor.kind is Kind.SUM]
    for inner, outer in permutations(divisors, 2):
        if all((inner, -1) in split_product(term)[1] for term in outer.children):
            merged = add([(inner, outer.constant), *[(times(term, inner), weight) for term, weight in outer.parts]])
            if (outer, -1) in split_product(product)[1]:
                return _merged(over(times(product, inner, outer), merged))
    return product


class _Builder:
    def __init__(self, family: Family, scheme: Scheme, bases: list[Base], first_free: int) -> None:
        self.family, self.scheme = family, scheme
        self.dimension = first_free + len(scheme.kept)
        ring = fmpq_mpoly_ctx.get(("u", len(scheme.basis.forms)), "lex")
        images = [ring.constant(0)] * POLYNOMIALS.nvars()
        for index in (0, *[index.value for index in family.indices]):
            form = scheme.basis(Linear.of({index: 1}))
            images[index] = sum((ring.gen(i) * slope for i, slope in form.slopes), ring.constant(form.constant))
        self.weights = {
            shifts: terms_of(weight.compose(*images, ctx=ring)) for shifts, weight in family.weights.items()
        }
        # Each factor comes with a monomial, which leaves of it a power series in the `small` monomials.
        self.factors = [(variable(0), {0: 1}, scheme.basis(N))]
        self.factors += [(base.node(), base.offset, scheme.basis(exponent)) for base, exponent in bases]
        self.small: list[Vector] = [{index: 1} for index in range(1, self.dimension)]
        self.placed: list[tuple[Extraction, Node, Node]] = []  # with the values of z and of the unit
        for index, extraction in enumerate(scheme.kept, first_free):
            self.factors.append((variable(index), {index: 1}, -scheme.basis(extraction.lower)))
            self._place(extraction, variable(index), {})

    def _place(self, extraction: Extraction, z: Node, lead: Vector) -> None:
        unit = (
            apply("exp", z) if extraction.unit == "exp(z)" else (plus if extraction.unit == "1 + z" else minus)(ONE, z)
        )
        self.factors.append((unit, lead, self.scheme.basis(extraction.exponent)))
        self.placed.append((extraction, z, unit))

    def _ratio(self, place: int) -> tuple[Node, Vector]:
        """What one step of a new index multiplies a term by."""
        is_marked = any(orders[place] for weight in self.weights.values() for orders in weight)
        marker = monomial([(self.dimension + place, int(is_marked))])
        node = times(marker, *[power(base, as_fmpq(exponent[place])) for base, _, exponent in self.factors])
        return node, combined((lead, int(exponent[place])) for _, lead, exponent in self.factors)

    def _is_polynomial(self, extraction: Extraction) -> bool:
        top = self.scheme.basis(self.family.least_top(extraction.place)) if extraction.unit == "1 + z" else -N
        return top.denominator == 1 and min([top.constant, *[slope for _, slope in top.slopes]]) >= 0

    def diagonal(self) -> Diagonal | None:
        scheme = self.scheme
        for place, extraction in scheme.substituted.items():
            ratio, lead = self._ratio(place)
            is_finite = 0 not in lead and self._is_polynomial(extraction)
            self.small += [] if is_finite else [lead]
            self._place(extraction, ratio, {index: entry for index, entry in lead.items() if entry < 0 and is_finite})
        sums = [power(base, as_fmpq(exponent.constant)) for base, _, exponent in self.factors]
        for place in sorted(set(range(len(scheme.basis.forms))) - scheme.substituted.keys()):
            ratio, lead = self._ratio(place)
            if place in scheme.widths:
                sums.append(plus(*[power(ratio, step) for step in range(scheme.widths[place] + 1)]))
            else:
                self.small.append(lead)
                sums.append(over(ONE, minus(ONE, ratio)))
        if (change := nonnegative_coordinates(self.small, self.dimension)) is None or not self._are_invertible():
            return None
        geometric = _merged(times(*sums))
        node = weighted({orders: times(top, geometric) for orders, top in self._numerators().items()}, self.dimension)
        function = pulled(node, change)[node]
        return Diagonal(function, changed({0: Fraction(1)}, change), ()) if is_series(function.series) else None

    def _are_invertible(self) -> bool:
        """Whether the user's series that have a negative power are not 0 at the origin."""
        own = self.factors[1 : len(self.family.powers) + 1]
        inverted = [(base, lead) for base, lead, form in own if any(slope < 0 for _, slope in form.slopes)]
        return all(
            is_series(pulled(node := over(monomial(lead.items()), base), {})[node].series) for base, lead in inverted
        )

    def _numerators(self) -> dict[tuple[int, ...], Node]:
        """By the powers of the new indices in the weights."""
        parts: dict[tuple[int, ...], list[tuple[Node, fmpq]]] = {}
        for shifts, weight in self.weights.items():
            factors = []
            for extraction, z, unit in self.placed:
                if extraction.place >= 0:
                    own, other = shifts[extraction.place][:: -1 if extraction.is_swapped else 1]
                    factors += [(z, own), (unit, -own - other if extraction.unit == "1 + z" else other)]
            for orders, coefficient in weight.items():
                parts.setdefault(orders, []).append((multiply(factors), coefficient))
        return {orders: over_one_divisor(add(terms)) for orders, terms in parts.items()}
