"""Last looks at a function that has been read: whether it is a power series, and whether its letters are variables."""

from __future__ import annotations

from ..algebra.graph import Kind, Node
from ..algebra.origin import as_power_series, values_at_origin
from ..algebra.walks import ordered
from ..errors import InputError
from ..limits import MAX_CANCELLED_VARIABLES
from .evaluation import Evaluator
from .syntax import NOWHERE, Misreading

_USUAL = frozenset("abcdqstuvwxyz")
_CONSTANTS = {"e": "exp(1)", "E": "exp(1)", "I": "", "i": ""}


def checked_series(node: Node, dimension: int, evaluator: Evaluator) -> Node:
    """The function as a power series, or an error at the place that keeps it from being one."""
    if evaluator.is_plain and node.is_rational and not evaluator.places:
        return node
    if node.is_rational and dimension > MAX_CANCELLED_VARIABLES and values_at_origin(node) is None:
        raise InputError(
            "the function divides by something that vanishes at the origin; either it is not a power series there, or "
            f"that division must be cancelled by hand, as there are more than {MAX_CANCELLED_VARIABLES} variables"
        )
    try:
        if node.is_rational:
            return as_power_series(node, dimension)
        from ..analytic.origin import require_analytic

        require_analytic(node)
        return node
    except InputError as error:
        raise Misreading(str(error), _place(getattr(error, "node", None), evaluator)) from None


def _place(culprit: Node | None, evaluator: Evaluator) -> int:
    places = evaluator.divisors | evaluator.places
    if culprit is None:
        vanishing = (at for node, at in places.items() if node.is_rational and _vanishes(node))
        return next(vanishing, NOWHERE)
    if culprit.kind is Kind.MONOMIAL:
        return evaluator.divides_by_variables[0] if evaluator.divides_by_variables else NOWHERE
    around = (at for node, at in places.items() if culprit in node.children)
    inside = (places[node] for node in reversed(ordered(culprit)) if node in places)
    return places[culprit] if culprit in places else next(around, next(inside, NOWHERE))


def _vanishes(node: Node) -> bool:
    values = values_at_origin(node)
    return values is None or not values[node]


def doubtful_names(found: dict[str, int], node: Node) -> list[str]:
    """In a rational function these letters are variables. Beside exp or sqrt they may as well be constants."""
    if found.keys() <= _USUAL:
        return []
    for name, constant in _CONSTANTS.items():
        if name in found and not node.is_rational:
            other = f"write {constant} for the constant" if constant else "complex constants are not supported"
            raise Misreading(
                f"{name} is ambiguous here: list it among the variables if it is one; {other}", found[name]
            )
    if "I" in found:
        return ["I was read as a variable, not as the imaginary unit."]
    if letter := next((name for name in "eE" if name in found and chr(ord(name) - 1) not in found), ""):
        return [f"{letter} was read as a variable. For the constant, write exp(1)."]
    for name in found:  # copying from a PDF turns x² into x2
        if len(name) == 2 and name[1] in "23456789" and name[0] in found and name[0] + "1" not in found:
            return [f"{name} was read as a variable of its own. For a power, write {name[0]}^{name[1]}."]
    return []
