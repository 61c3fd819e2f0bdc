"""A few variables that are too heavy for dominance get the torus check, and all the others stand in it as one.

Those enter through one function, which dominance confines to a disc. So a single variable on that disc covers them.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpq

from ...algebra.diagonal import inner_denominators
from ...algebra.graph import Node, add, variable
from ...algebra.lattices import Vector
from ...algebra.lumping import lumped
from ...algebra.polynomials import TooLargeToExpand, expand
from ...algebra.tape import tape_of
from ...algebra.walks import substitute
from .circle import Circles
from .dominance import disc_of
from .torus import ReducedPolynomial, check_torus

_MOST_TERMS = 300
_MOST_WORK = 30_000_000


def _fraction_above(ball: arb) -> fmpq:
    mantissa, exponent = ball.upper().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def contact_by_a_disc(
    function: Node, few: Sequence[int], radii: Sequence[arb], multiplier: arb, circles: Circles
) -> tuple[Vector, ...] | None:
    """For a function that vanishes at the radii: exponents whose monomials have their values there at its only zeros
    on the closed polydisk. The multiplier is that of a critical point.
    """
    if (split := lumped(function, few)) is None or inner_denominators(split.outer):
        return None
    for sign in (1, -1):
        if disc := disc_of(add([(split.lump, sign)], 1), radii, circles):
            break
    else:
        return None
    # The lump is sign·(centre - y), where |y| is at most its value at the radii. Only the contact gives that value.
    value = tape_of(split.lump).value(radii) * sign
    centre = _fraction_above(value + disc.radius)
    images = [*map(variable, range(len(few))), add([(variable(len(few)), -sign)], sign * centre)]
    try:
        polynomial = expand(substitute(split.outer, images), len(images), _MOST_TERMS).numerator
    except TooLargeToExpand:
        return None
    if polynomial.is_constant():
        return None
    reduced, point = ReducedPolynomial(polynomial), [*(radii[index] for index in few), centre - value]
    if not (reduced.lattice.is_finite and reduced.lattice.size == 1 and point[-1] > 0):
        return None
    check = check_torus(reduced, [point], [(point, multiplier)], _MOST_WORK)
    return (*({index: 1} for index in few), *disc.exponents) if check.proved else None
