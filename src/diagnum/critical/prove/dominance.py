"""Dominance: the terms that lower a function along the positive reals outweigh those that raise it.

For |z| = 1 and any weights λ > 0, Re(1 - z^e) ≤ (λ·e)·Σ e_i·Re(1 - z_i)/λ_i. So each rising term can be charged to the
linear ones. docs/many-variables.md has the theorem.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from flint import arb, arb_series, fmpq, fmpq_series

from ...algebra.derivatives import gradient
from ...algebra.diagonal import inner_denominators
from ...algebra.graph import Kind, Node, add, monomial, variable
from ...algebra.lattices import Vector
from ...algebra.tape import integer_power, tape_of
from ...algebra.walks import monomials_in, rebuild, variables_of
from ...runtime.budget import checkpoint
from .circle import Circles
from .majorants import majorant_of
from .payments import paying_terms

_MOST_REWEIGHTINGS = 30


@dataclass(frozen=True)
class Dominance:
    """On the closed polydisk of the radii r, no divisor in `function` vanishes, and Re function ≥ function(r).

    Equality holds exactly where the monomial of each of the `exponents` has its value at r. The function has that same
    value there, and the same logarithmic derivatives.
    """

    function: Node
    exponents: tuple[Vector, ...]


@dataclass(frozen=True)
class Disc(Dominance):
    """The values also lie within `radius` of function(r) + radius."""

    radius: arb


def steps_of(function: Node) -> dict[int, int]:
    """For each of its variables, the greatest common divisor of the exponents."""
    steps: dict[int, int] = {}
    for exponents in monomials_in(function):
        for index, exponent in exponents.items():
            steps[index] = gcd(steps.get(index, 0), exponent)
    return steps


def _linear_coefficients(function: Node, dimension: int) -> list[fmpq]:
    _, slopes = gradient(tape_of(function), [fmpq_series([0, 1], prec=2)] * dimension)
    return [slope[1] for slope in slopes]


def _own_parts(function: Node) -> tuple[dict[int, Node], Node]:
    """For each variable that has more than a linear term to itself, the sum of its own terms; and the rest."""
    own: dict[int, list[tuple[Node, fmpq]]] = {}
    for child, coefficient in function.parts:
        if len(used := variables_of(child)) == 1:
            own.setdefault(min(used), []).append((child, coefficient))
    parts = {i: add(terms) for i, terms in own.items() if any(child is not variable(i) for child, _ in terms)}
    return parts, add([(function, 1), *((part, -1) for part in parts.values())])


def _charges(rising: Node, linear: Sequence[fmpq], radii: Sequence[arb], weights: Sequence[arb]) -> list[arb]:
    """For each i, Σ c_e·r^e·e_i·(λ·e) over the terms that are not linear: a row of the Hessian times the weights."""
    moving = [arb_series([radius, radius * weight], prec=2) for radius, weight in zip(radii, weights, strict=True)]
    try:
        _, slopes = gradient(tape_of(rising), moving)
    except (ValueError, ZeroDivisionError):  # FLINT does not divide by a series that may start with zero
        return [arb.pos_inf()] * len(radii)
    return [slope[1] - x[1] * c for slope, x, c in zip(slopes, moving, linear, strict=True)]


def _surpluses(gains: Sequence[arb], rising: Node, radii: Sequence[arb]) -> list[arb] | None:
    """The gains less the charges, if some weights leave them all positive. These sum a Neumann series."""
    linear, weights = _linear_coefficients(rising, len(radii)), [arb(1)] * len(radii)
    for _ in range(_MOST_REWEIGHTINGS):
        checkpoint("weighing the terms of the denominator")
        rows = list(zip(gains, weights, _charges(rising, linear, radii, weights), strict=True))
        left = [gain - charge / weight for gain, weight, charge in rows]
        if all(surplus > 0 for surplus in left):
            return left
        if not sum(weight * (gain * weight - charge) for gain, weight, charge in rows) > 0:
            return None  # gains less Hessian is not positive definite, so no weights will do
        weights = [(1 + abs(charge / gain)).mid() for gain, _, charge in rows]
    return None


def _linear_terms_pay(function: Node, radii: Sequence[arb], circles: Circles) -> list[arb] | None:
    """Positive s with Re f(r·z) - f(r) ≥ Σ s_i·Re(1 - z_i), for a sum f in all the variables that the radii number."""
    own, rest = _own_parts(function)
    majorant = majorant_of(rest)
    if not majorant.converges(radii):
        return None
    gains = [-radius * slope for radius, slope in zip(radii, _linear_coefficients(rest, len(radii)), strict=True)]
    for index, part in own.items():
        checkpoint("weighing the terms of the denominator")
        is_analytic = all(circles.has_no_zero(divisor, index, radii[index]) for divisor in inner_denominators(part))
        if not is_analytic or (gain := circles.gain(part, index, radii[index])) is None:
            return None
        gains[index] += gain
    rising = add([(majorant.bound, fmpq(1, 2)), (rest, fmpq(1, 2))])  # at least each positive coefficient, and ≥ 0
    if not all(gain > 0 for gain in gains):
        return None
    return gains if rising.is_constant else _surpluses(gains, rising, radii)


def _deflated(function: Node, radii: Sequence[arb]) -> tuple[Node, dict[int, int], list[arb]] | None:
    """A sum as a function of the highest powers of its own variables, with their exponents and their radii."""
    steps = dict(sorted(steps_of(function).items()))
    if function.kind is not Kind.SUM or not steps or not all(radii[index] > 0 for index in steps):
        return None
    if len(steps) < len(radii) or any(step > 1 for step in steps.values()):
        place = {old: new for new, old in enumerate(steps)}
        function = rebuild(function, lambda parts: monomial((place[i], e // steps[i]) for i, e in parts))
    return function, steps, [integer_power(radii[index], step) for index, step in steps.items()]


def dominance_at(function: Node, radii: Sequence[arb], circles: Circles | None = None) -> Dominance | None:
    """For a graph in which every node is a power series. The fact holds at all the radii within the balls."""
    if (found := _deflated(function, radii)) is None:
        return None
    deflated, steps, powers = found
    if _linear_terms_pay(deflated, powers, circles or Circles()):
        return Dominance(function, tuple({index: step} for index, step in steps.items()))
    if payers := paying_terms(deflated, powers):
        old = list(steps)
        return Dominance(function, tuple({old[i]: e * steps[old[i]] for i, e in term} for term in payers))
    return None


def disc_of(function: Node, radii: Sequence[arb], circles: Circles) -> Disc | None:
    """With w = f(r·z) - f(r) and |w| ≤ Σ g_i·|1 - z_i|, Cauchy and Schwarz give |w|² ≤ 2·Re w·Σ g_i²/s_i."""
    if (found := _deflated(function, radii)) is None:
        return None
    deflated, steps, powers = found
    surpluses, majorant = _linear_terms_pay(deflated, powers, circles), majorant_of(deflated)
    if surpluses is None or not majorant.converges(powers):
        return None
    slopes = gradient(tape_of(majorant.bound), powers)[1]
    radius = sum(slope * slope / surplus for slope, surplus in zip(slopes, surpluses, strict=True))
    return Disc(function, tuple({index: step} for index, step in steps.items()), radius) if radius > 0 else None
