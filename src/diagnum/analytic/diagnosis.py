"""Why a function that is not rational got no answer."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from flint import arb

from ..algebra.functions import BIG, outside_ranges, term_at
from ..algebra.graph import Node
from ..algebra.question import Question
from ..algebra.walks import variables_of
from ..errors import Reason, Refusal
from ..numbers.precision import working_precision
from ..series.parts import Request
from .prove.domain import Domain
from .symbolic.spellings import has_singular_terms
from .values.functions import OutsideDomain
from .values.majorants import Majorant

_FAR_BITS = 20  # of a radius
_MOST_BITS = 1 << 22


def _converges_within(node: Node, dimension: int, bits: int) -> bool:
    return Majorant([arb(2) ** bits] * dimension).tails.bound(node, 1 << 4 * bits) is not None


def _bits_of_scale(node: Node, dimension: int) -> int:
    """A wide disc of convergence comes of small constants, which show in the sizes of a few early terms."""
    first, unit = int(node.children[2].constant.p), Majorant([arb(1)] * dimension)
    sizes = (unit.disc(term_at(node, k)).spread.upper() for k in range(first + 1, first + 4))
    return int(min(_MOST_BITS, sum(float(abs(size.log_base(2))) for size in sizes if size > 0)))


def _seems_entire(node: Node, dimension: int) -> bool:
    if node.kind not in BIG or has_singular_terms(node):
        return False
    with working_precision(64), suppress(OutsideDomain):
        if _converges_within(node, dimension, _FAR_BITS):
            return _converges_within(node, dimension, _FAR_BITS + _bits_of_scale(node, dimension))
    return False


def refuse_if_entire(domain: Domain, names: Sequence[str]) -> None:
    limited = [node for node in domain.majorised if not _seems_entire(node, len(names))]
    free = sorted(set(range(len(names))) - variables_of(*[guard.node for guard in domain.guards], *limited))
    if free:
        where = "" if len(free) == len(names) else f" in {names[free[0]]}"
        message = (
            f"The function is entire{where}, so its coefficients fall faster than any exponential, and are not of the "
            "form base^n times a power of n."
        )
        if variables_of(*domain.majorised) & set(free):
            message = (
                f"The function seems to be entire{where}: its infinite sums and products converge at a radius that is "
                "a million times what the sizes of their terms suggest."
            )
        raise Refusal(Reason.ENTIRE_FUNCTION, message)


def diagnose(domain: Domain, question: Question, request: Request, refusals: Sequence[Refusal]) -> Refusal:
    """`refusals` are those of the routes. Their growth bounds are about other functions."""
    is_polynomial = all(guard.node.is_rational for guard in domain.guards) and not domain.majorised
    if refusals and (is_polynomial or refusals[0].reason is Reason.TOO_LARGE):
        return Refusal(refusals[0].reason, refusals[0].message)
    if request.solver != "auto":
        message = (
            f"The {request.solver} solver takes polynomial equations, and the nearest singularities of this function "
            "were not shown to be zeros of polynomials. Use auto."
        )
        return Refusal(Reason.NOT_APPLICABLE, message)
    from .find.searches import nearest_obstacle

    obstacle = nearest_obstacle(domain, question.direction, request.seed)
    if not domain.guards and domain.majorised:  # nothing else can limit the function
        obstacle = "edge"
    if obstacle == "edge" and any(node.kind in BIG for node in domain.majorised):
        message = (
            "No critical point lies inside the region where the infinite sums and products are shown to converge. What "
            "decides the coefficients is on its edge, which is as a rule a natural boundary, or beyond it."
        )
        return Refusal(Reason.NATURAL_BOUNDARY, message)
    if obstacle == "edge":
        message = "No critical point lies inside the region where the root of the equation is shown to be analytic."
        return Refusal(Reason.NOT_APPLICABLE, message)
    if obstacle == "none":
        return Refusal(
            Reason.NO_CRITICAL_POINT, "No smooth, nondegenerate critical point was found for this direction."
        )
    message = (
        "No critical point could be proved minimal. The nearest singularity may be one where several of the function's "
        "divisors and branch points meet, or where one of them has a multiple zero."
    )
    if any(node.label == "log" and variables_of(node) for node in outside_ranges(*[g.node for g in domain.guards])):
        message += (
            " Or it may be that of a logarithm inside a divisor or a root, as in x/log(1 - x), where the expansion is "
            "an endless series in 1/log n."
        )
    return Refusal(Reason.NONE_MINIMAL, message)
