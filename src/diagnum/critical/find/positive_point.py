"""The search for the positive critical point of a denominator whose factors all have positive forms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from flint import acb, arb

from ...algebra.derivatives import monomial_weights
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node
from ...algebra.lattices import Congruences
from ...algebra.symmetry import on_the_line
from ...algebra.tape import tape_of
from ...numbers.growth import inverse_power, notes_on_a_rival
from ...numbers.precision import working_precision
from ...numbers.sparse import MOST_DENSE
from ..certify.anchors import Anchor
from ..certify.krawczyk import certify
from ..certify.symmetric import Symmetry, symmetry_of
from ..prove.contributors import Contributors
from ..prove.forms import PositiveForm
from ..prove.triangle import prove_positive
from .solvers.convex import ConvexProblem, Domain

_LEAST_SYMMETRIC = 4  # variables: below this, looking for symmetry costs more than it saves
_SLIGHT = 2e-3


def useful_symmetry(factor: Node, direction: Sequence[int]) -> Symmetry | None:
    """With it, the line x₁ = … = x_d is tried first."""
    return symmetry_of(factor, direction) if len(direction) >= _LEAST_SYMMETRIC else None


class Surfaces(NamedTuple):
    """The solver follows the `levels`, within the domain. Its points are certified on the `surfaces`."""

    levels: Sequence[Node]
    surfaces: Sequence[Node]
    domain: Domain
    direction: Sequence[int]

    def certified_guesses(
        self, careful: bool, hint: Sequence[acb] | None, most: int | None = None
    ) -> Iterator[tuple[Sequence[int], Anchor]]:
        """With `careful`, by the slower method that converges from anywhere and finds any crossing."""
        if len(self.direction) >= _LEAST_SYMMETRIC:
            yield from self._on_the_line(careful)
        problem = ConvexProblem(self.levels, self.domain, self.direction)
        if len(self.direction) > MOST_DENSE and not problem.is_sparse:
            return
        for active, log_radii in islice(
            _guesses(problem, careful, [entry.real for entry in hint] if hint else None), most
        ):
            if certificate := certify([self.surfaces[index] for index in active], self.direction, log_radii):
                yield active, Anchor(certificate)

    def _on_the_line(self, careful: bool) -> Iterator[tuple[Sequence[int], Anchor]]:
        """A symmetric function has the same slope in every variable on that line, so its roots there are critical."""
        dimension, total = len(self.direction), sum(self.direction)
        for index, (level, surface) in enumerate(zip(self.levels, self.surfaces, strict=True)):
            if symmetry := useful_symmetry(surface, self.direction):
                line = symmetry.line if level is surface else on_the_line(level)
                problem = ConvexProblem([line], lambda t: self.domain(t * dimension), [total])
                for _, log_radius in _guesses(problem, careful):
                    if certificate := certify([symmetry.line], [total], log_radius):
                        yield (index,), Anchor(certificate, dimension)


def _guesses(
    problem: ConvexProblem, careful: bool, start: list[arb] | None = None
) -> Iterator[tuple[tuple[int, ...], list[arb]]]:
    if careful:
        yield from problem.careful_guesses()
        return
    if start:
        yield from problem.guesses(start)
    yield from problem.guesses()


def prove_from(
    diagonal: Diagonal, forms: Sequence[PositiveForm], active: Sequence[int], log_radii: Sequence[arb | float]
) -> Contributors | None:
    certificate = certify([forms[index].surface for index in active], diagonal.direction, log_radii)
    found = prove_positive(diagonal, forms, active, Anchor(certificate)) if certificate else None
    return found and with_near_periods(found, diagonal)


def _guards_hold(forms: Sequence[PositiveForm], radii: Sequence[arb]) -> bool:
    return all(form.guards_hold(radii) for form in forms if form.guards)


def by_positivity(
    diagonal: Diagonal,
    forms: Sequence[PositiveForm],
    careful: bool,
    hint: Sequence[acb] | None = None,
    most_guesses: int | None = None,
) -> Contributors | None:
    levels, on_surfaces = zip(*[(form.level, form.surface) for form in forms], strict=True)
    surfaces = Surfaces(levels, on_surfaces, partial(_guards_hold, forms), diagonal.direction)
    for active, anchor in surfaces.certified_guesses(careful, hint, most_guesses):
        if found := prove_positive(diagonal, forms, active, anchor):
            return with_near_periods(found, diagonal)
    return None


def with_near_periods(found: Contributors, diagonal: Diagonal) -> Contributors:
    anchor = found.abridged[0].anchor
    notes = () if anchor.copies > 1 else _near_periods(anchor, diagonal)
    return replace(found, notes=notes) if notes else found


def _near_periods(anchor: Anchor, diagonal: Diagonal) -> tuple[str, ...]:
    """Where only slight terms break a period, critical points lie just outside the torus."""
    factors = anchor.certificate.system.factors
    if len(factors) > 1 or diagonal.dimension > 30:
        return ()
    found = monomial_weights(tape_of(factors[0]), anchor.coordinates())
    weights = [abs(weight) for _, weight in found]
    threshold = _SLIGHT * sum(weights)
    if min(weights) > threshold:
        return ()
    monomials = [dict(exponents) for exponents, _ in found]
    heavy = [exponents for exponents, weight in zip(monomials, weights, strict=True) if weight > threshold]
    if not (coarse := Congruences.fixing(diagonal.dimension, heavy)).is_finite:
        return ()
    exact = Congruences.fixing(diagonal.dimension, monomials)
    if coarse.size == exact.size:
        return ()
    with working_precision(1024):
        rivals = []
        for angles in islice(coarse.solutions(modulo=exact), 1, 9):
            turned = [
                acb(z.real, 2 * arb.pi() * t.numerator / t.denominator)
                for z, t in zip(anchor.logarithms(), angles, strict=True)
            ]
            if certificate := certify(factors, diagonal.direction, turned):
                rivals.append(abs(inverse_power(certificate.coordinates(), diagonal.direction)))
        return notes_on_a_rival(inverse_power(anchor.radii(), diagonal.direction), rivals)
