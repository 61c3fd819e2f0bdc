"""A conditional answer against exact coefficients. A disagreement turns it into a refusal."""

from __future__ import annotations

from flint import arb

from ..errors import Reason, Refusal
from ..extraction.diagonal import affordable_count, diagonal_values
from ..extraction.values import as_number
from ..numbers.precision import working_precision
from ..problem import Problem
from ..series.orders import Expansion, expand_plan
from ..series.plans import Plan

_SECONDS = 1.0
_MOST_COUNT = 160
_LEAST_COUNT = 8
_FALL = 0.75  # an error of order 1/n falls to 0.43 of its size between the second and the last quarter


def _relative_errors(expansion: Expansion, exact: list) -> list[float]:
    errors = [0.0, 0.0]
    for n in range(2, len(exact)):
        log = arb(n).log()
        parts = [
            term.coefficient
            * term.base**n
            * (log * term.power.numerator / term.power.denominator).exp()
            * log**term.log_power
            for term in expansion.terms
        ]
        errors.append(float(abs(sum(parts) - exact[n]) / sum(map(abs, parts))))
    return errors


def compare_with_exact(problem: Problem, plan: Plan) -> str:
    """A sentence on what was compared. Raises a Refusal if the error does not fall."""
    count = min(_MOST_COUNT, affordable_count(problem, _SECONDS))
    if count < _LEAST_COUNT:
        return "Too few exact coefficients can be computed for a comparison."
    expansion = expand_plan(plan, digits=15, orders=1, stride=1)
    with working_precision(96):
        errors = _relative_errors(expansion, list(map(as_number, diagonal_values(problem, count))))
    earlier, later = max(errors[count // 4 : count // 2]), max(errors[-(count // 4) :])
    last = (count - 1) * problem.stride
    if not (later < 1e-9 or later < min(_FALL * earlier, 1.0)):
        raise Refusal(
            Reason.COEFFICIENTS_DISAGREE,
            f"Some critical points look minimal, but exact coefficients up to n = {last} do not follow them: "
            f"the relative error goes from {earlier:.2g} to {later:.2g}.",
        )
    return f"Exact coefficients up to n = {last} approach the formula: the relative error falls to {later:.2g}."
