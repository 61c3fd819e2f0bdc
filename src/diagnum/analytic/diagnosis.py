"""Why a function that is not rational got no answer."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from ..algebra.functions import BIG, outside_ranges
from ..algebra.graph import Node, variables_of
from ..algebra.question import Question
from ..errors import Reason, Refusal
from ..numbers.precision import working_precision
from ..series.parts import Request
from .prove.domain import Domain
from .symbolic.spellings import has_singular_terms
from .values.majorants import Majorant

_FAR = 1 << 20  # a radius


def _seems_entire(node: Node, dimension: int) -> bool:
    if node.kind not in BIG or has_singular_terms(node):
        return False
    with working_precision(64):
        return Majorant([arb(_FAR)] * dimension).tails.bound(node, _FAR**4) is not None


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
                f"The function seems to be entire{where}: its infinite sums and products converge up to the radius "
                f"{_FAR:,}. If it has a singularity further out, scale the variable to bring that nearer."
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
