"""An algebraic function of one variable, with radicals or roots of equations: its polynomial and its operator."""

from __future__ import annotations

from flint import fmpq_mpoly

from ...algebra.fractions import as_fraction
from ...algebra.graph import Kind, Node, add, multiply, variable
from ...algebra.polynomials import TooLargeToExpand
from ...algebra.walks import ordered
from ...errors import Reason, Refusal
from ...runtime.budget import checkpoint
from ..find.guessing import guess_operator
from ..operators import ONE, Operator
from .relations import RING, S, T, Terms, Z, in_t, joined, split, square_free, true_factor
from .root_sums import STAGE, Relation

_MOST_DEGREE = 64
_MOST_TERMS = 4000
_SPARE = 8


def _too_large(what: str) -> Refusal:
    return Refusal(Reason.TOO_LARGE, f"The algebraic function's {what} is too large to find.")


def _system(function: Node) -> list[Node]:
    """Rational equations. Number k, from 0, fixes variable k + 1 from the earlier ones; the last is the function."""
    equations: list[Node] = []
    image: dict[Node, Node] = {}
    radicals: dict[tuple[Node, int], Node] = {}
    for node in ordered(function):
        children, unknown = [image[child] for child in node.children], variable(len(equations) + 1)
        if node.is_rational:
            image[node] = node
        elif node.kind is Kind.POWER:
            key = children[0], int(node.constant.q)
            if key not in radicals:
                radicals[key] = unknown
                equations.append(add([(multiply([(unknown, key[1])]), 1), (children[0], -1)]))
            image[node] = multiply([(radicals[key], int(node.constant.p))])
        elif node.kind is Kind.ROOT:
            equations.append(add((multiply([(child, 1), (unknown, k)]), 1) for k, child in enumerate(children)))
            image[node] = unknown
        else:
            image[node] = node.remade(children)
    return [*equations, add([(variable(len(equations) + 1), 1), (image[function], -1)])]


def minimal_relation(function: Node, terms: Terms) -> Relation:
    """Resultants remove the radicals, outermost first. Each vanishes wherever both its polynomials do."""
    system = _system(function)
    try:
        *equations, result = (as_fraction(equation, len(system) + 1)[0] for equation in system)
    except (TooLargeToExpand, ZeroDivisionError):
        raise _too_large("equation") from None
    for number, equation in reversed(list(enumerate(equations, 1))):
        checkpoint(STAGE)
        if result.degrees()[number] > 0:
            if result.degrees()[-1] * equation.degrees()[number] > _MOST_DEGREE:
                raise _too_large("equation")
            result = result.resultant(equation, number)
        if result.is_zero():  # a divisor vanishes on a whole other sheet
            raise Refusal(Reason.NOT_APPLICABLE, "The radicals depend on one another. Write the function with fewer.")
        result = square_free(result)
    return true_factor(split(result.compose(T, *[S] * len(equations), Z)), terms)


def annihilates_roots(operator: Operator, relation: Relation) -> bool:
    """The proof of an operator. With P the relation, θᵏ·z is Wₖ / (∂P/∂z)²ᵏ, and P must divide their combination."""
    polynomial = joined(relation)
    slope, drift = polynomial.derivative(2), T * polynomial.derivative(0)

    def derived(value: fmpq_mpoly) -> fmpq_mpoly:
        """∂P/∂z times θ."""
        return T * value.derivative(0) * slope - value.derivative(2) * drift

    above, total, bend = Z, RING.constant(0), derived(slope)
    for k, coefficient in enumerate(operator):
        checkpoint(STAGE)
        if k:
            above = derived(above) * slope - 2 * (k - 1) * above * bend
        total = total * slope**2 + in_t(coefficient) * above
    return divmod(total, polynomial)[1].is_zero()


def operator_of(relation: Relation, terms: Terms) -> Operator:
    """One that annihilates every root, guessed from the terms of one and then proved."""
    if relation[0].is_zero():
        return ONE
    count = 24
    while count <= _MOST_TERMS:
        operator = guess_operator(terms(count), _SPARE)
        if operator and annihilates_roots(operator, relation):
            return operator
        count += count // 2
    raise _too_large("differential equation")
