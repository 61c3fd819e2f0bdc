"""The law of a function that is not rational, from a pole or a branch point where one smooth factor vanishes."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NoReturn

from flint import acb

from ...algebra.graph import Node
from ...algebra.lattices import Angles, Congruences
from ...analytic.expand.singular import Singularity
from ...analytic.prove.cells import MOST_VARIABLES
from ...analytic.prove.domain import Domain
from ...analytic.prove.points import Site
from ...analytic.prove.torus import prove_on_torus
from ...analytic.symbolic.guards import Guard
from ...analytic.symbolic.removable import divided_out
from ...analytic.symbolic.spellings import as_written, factored, peeled
from ...analytic.symbolic.support import rotations_fixing
from ...analytic.values.at_point import AtPoint, gradient_of, hessian_of, jets_at
from ...analytic.values.functions import OutsideDomain
from ...critical.certify.anchors import rotated
from ...errors import Reason, Refusal, attempted
from ...numbers.precision import NeedsPrecision, working_precision
from .general_signs import general_signs
from .lattice import occupied_cosets
from .pole import require_full_rank
from .quasi_power import Derivatives, QuasiPower, mean_of
from .radius import SimpleZero, first_zero

_BITS = 192
_PEELED = 12  # terms of the infinite sums and products, for the singularities of those terms
_DOMINANT = (
    "the closed polydisk of radii (r, 1, …, 1) holds no singularity but that one and its images under the lattice"
)


def _value(node: Node, point: list[Any]) -> acb:
    try:
        return AtPoint([acb(entry) for entry in point]).ball(node)
    except OutsideDomain:
        raise NeedsPrecision("evaluate the function at its singularity") from None


def _derivatives(level: Node, zero: SimpleZero) -> Derivatives:
    (jet,) = jets_at([level], zero.point(), 2)
    rows = [{j: entry.real for j, entry in enumerate(row)} for row in hessian_of(jet, zero.dimension)]
    return [slope.real for slope in gradient_of(jet, zero.dimension)], rows


def _no_base(_: bool) -> NoReturn:
    raise TypeError("the singularity of a law belongs to no diagonal")


def _on_the_torus(function: Node, domain: Domain, guard: Guard, zero: SimpleZero, angles: Congruences) -> bool:
    """Whether the proof ran to its end. The singularity is the critical point of the direction (1, mean)."""
    if domain.dimension > MOST_VARIABLES:
        message = f"The function has mixed signs, and the proof on its torus takes at most {MOST_VARIABLES - 1} marks."
        raise Refusal(Reason.TOO_LARGE, message)
    point, direction = zero.point(), mean_of(_derivatives(guard.node, zero))
    sites = [Site((guard.node,), partial(rotated, point, turns), _no_base) for turns in angles.solutions()]
    weights: Any = direction  # the lemma near the point holds for any positive numbers
    if not all(entry > 0 for entry in direction) or not (found := prove_on_torus(function, domain, sites, weights)):
        raise Refusal(
            Reason.NONE_MINIMAL,
            "The least positive singularity r could not be proved dominant: the function may have another on the "
            "closed polydisk of radii (r, 1, …, 1).",
        )
    return not found.assumptions


def _amplitude(
    function: Node, guard: Guard, zero: SimpleZero, angles: Congruences, cosets: int
) -> Callable[[Angles], acb]:
    """Later singular terms change the weights of the cosets, so with several they must be smaller by n^(-1/2)."""

    def value_at(turns: Angles, node: Node) -> acb:
        return _value(node, rotated(zero.point(), turns))

    # Each image has its own expansion: asin has one form near 1, and another near -1.
    terms = {
        turns: Singularity(function, [guard.node], partial(value_at, turns)).terms(1) for turns in angles.solutions()
    }
    keys = sorted({key for own in terms.values() for key in own}, key=lambda key: (key[0][0], -key[1][0]))
    if not keys or keys[0] not in terms[(Fraction(0),) * zero.dimension]:
        raise Refusal(
            Reason.NOT_APPLICABLE, "The nearest zero of a divisor or a root seems to cancel out of the function."
        )
    first, *later = keys
    gaps = [(key[0][0] - first[0][0], first[1][0] - key[1][0]) for key in later]
    if cosets > 1 and (first[1][0] or any(gap < (Fraction(1, 2), 0) for gap in gaps)):
        raise Refusal(Reason.NOT_APPLICABLE, "The law lives on several cosets, whose weights may settle too slowly.")
    return lambda turns: value_at(turns, terms[turns][first]) if first in terms[turns] else acb(0)


def _for_one_spelling(function: Node, names: list[str]) -> QuasiPower:
    dimension = len(names)
    domain = Domain(dimension, function)
    guard, guess = first_zero(domain)
    form = domain.form(guard)
    level = form.level if form and form.contact else guard.node
    angles = form.contact if form and form.contact else rotations_fixing(dimension, level)
    zero = SimpleZero(level, dimension, guess)
    require_full_rank(angles, names)
    offsets = occupied_cosets(function, None, angles)
    proof = [
        f"With every mark at 1, one factor has a simple zero {names[0]} = r = 1/ρ, certified by Newton's method on "
        "balls, and the leading singular term of the function there is not zero."
    ]
    assumptions = []
    with working_precision(_BITS):
        if form and form.contact and domain.is_clear(zero.point(), but=[guard.node]):
            proof.append(f"The triangle inequality shows that {_DOMINANT}.")
        elif _on_the_torus(function, domain, guard, zero, angles):
            proof.append(f"An interval check of the torus shows that {_DOMINANT}.")
        else:
            assumptions.append(f"As far as an unfinished interval check of the torus shows, {_DOMINANT}.")
        amplitude = _amplitude(function, guard, zero, angles, len(offsets))
    return QuasiPower(zero.point, partial(_derivatives, level, zero), amplitude, angles, offsets, proof, assumptions)


def at_a_singularity(function: Node, names: list[str]) -> QuasiPower:
    if (regular := divided_out(function, len(names))) is None:
        message = "The function has a removable singularity off the axes that could not be divided out."
        raise Refusal(Reason.NOT_APPLICABLE, message)
    written = as_written(regular)
    proof, assumptions = general_signs(function, [regular, written], names)
    setbacks: list[QuasiPower | Refusal] = []
    for spell in (lambda: written, lambda: factored(written), lambda: factored(peeled(written, _PEELED))):
        spelt = spell()
        if setbacks and spelt is written:
            continue
        setbacks.append(outcome := attempted(_for_one_spelling, spelt, names))
        if isinstance(outcome, QuasiPower) and not outcome.assumptions:
            break
    best = min(setbacks, key=lambda each: 2 if isinstance(each, Refusal) else len(each.assumptions))
    if isinstance(best, Refusal):
        raise best
    return best._replace(proof=proof + best.proof, assumptions=assumptions + best.assumptions)
