"""A function as a sum of integrands: rational functions times their fractional powers and exponentials."""

from __future__ import annotations

from fractions import Fraction
from math import floor
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from ..algebra.fractions import as_fraction
from ..algebra.functions import plus, times
from ..algebra.graph import Kind, Node, add, constant, multiply
from ..algebra.polynomials import TooLargeToExpand, bounded_power, bounded_product, constant_term, exponents_of
from ..algebra.question import Question
from ..algebra.walks import ordered
from ..errors import Reason, Refusal
from .integrand import Integrand


class _Radical(NamedTuple):
    """exp(argument)·∏ base^exponent, with a rational argument, rational bases and 0 < exponent < 1."""

    powers: frozenset[tuple[Node, Fraction]]
    argument: Node


_ZERO, _ONE = constant(0), constant(1)
_Sum = dict[_Radical, Node]  # Σ radical · rational function

_EXPONENTIALS = {"exp": {1: fmpq(1)}, "cosh": {1: fmpq(1, 2), -1: fmpq(1, 2)}, "sinh": {1: fmpq(1, 2), -1: fmpq(-1, 2)}}
_MOST_SUMMANDS = 8
_MOST_EXPONENT = 64


def _unsuitable() -> Refusal:
    form = "sums of products of rational functions, their fractional powers and their exponentials"
    return Refusal(Reason.NOT_APPLICABLE, f"Certificates are found only for {form}.")


def _term(powers: dict[Node, Fraction], cofactor: Node, argument: Node = _ZERO) -> _Sum:
    radical = _Radical(frozenset((base, own % 1) for base, own in powers.items() if own % 1), argument)
    return {radical: multiply([(cofactor, 1), *((base, floor(exponent)) for base, exponent in powers.items())])}


def _total(parts: list[_Sum]) -> _Sum:
    radicals = dict.fromkeys(radical for part in parts for radical in part)
    if len(radicals) > _MOST_SUMMANDS:
        raise TooLargeToExpand
    return {radical: add((part[radical], 1) for part in parts if radical in part) for radical in radicals}


def _product(left: _Sum, right: _Sum) -> _Sum:
    parts = []
    for first, mine in left.items():
        for second, other in right.items():
            powers = dict(first.powers)
            powers |= {base: exponent + powers.get(base, 0) for base, exponent in second.powers}
            parts.append(_term(powers, times(mine, other), plus(first.argument, second.argument)))
    return _total(parts)


def _power(base: _Sum, exponent: int) -> _Sum:
    if len(base) == 1:
        ((radical, cofactor),) = base.items()
        powers = {node: own * exponent for node, own in radical.powers}
        return _term(powers, multiply([(cofactor, exponent)]), add([(radical.argument, exponent)]))
    if not 0 < exponent <= _MOST_EXPONENT:
        raise _unsuitable()
    return _product(base, _power(base, exponent - 1)) if exponent > 1 else base


def _by_radicals(function: Node) -> _Sum:
    done: dict[Node, _Sum] = {}
    for node in ordered(function):
        if node.is_rational:
            done[node] = _term({}, node)
        elif node.kind is Kind.POWER and node.children[0].is_rational:
            done[node] = _term({node.children[0]: Fraction(int(node.constant.p), int(node.constant.q))}, _ONE)
        elif node.kind is Kind.FUNCTION and node.label in _EXPONENTIALS and node.children[0].is_rational:
            waves = _EXPONENTIALS[node.label].items()
            done[node] = _total(
                [_term({}, constant(weight), add([(node.children[0], sign)])) for sign, weight in waves]
            )
        elif node.kind is Kind.SUM:
            parts = [_product(done[child], _term({}, constant(weight))) for child, weight in node.parts]
            done[node] = _total(parts + [_term({}, constant(node.constant))] * bool(node.constant))
        elif node.kind is Kind.PRODUCT:
            done[node] = _term({}, _ONE)
            for child, exponent in node.parts:
                done[node] = _product(done[node], _power(done[child], exponent))
        else:
            raise _unsuitable()
    return done[function]


def _integrand(radical: _Radical, cofactor: Node, question: Question) -> Integrand:
    """Powers of series that are 1 at the origin multiply without a choice of branch, and the rest is a constant."""
    numerator, denominator = as_fraction(cofactor, question.dimension)
    monomial = denominator.term_content()
    powers = [(denominator / monomial, Fraction(1))]
    for base, exponent in sorted(radical.powers, key=lambda pair: pair[0].rank):
        powers += zip(as_fraction(base, question.dimension), (-exponent, exponent), strict=True)
    factors: list[fmpq_mpoly] = []
    orders: list[Fraction] = []
    for polynomial, order in powers:
        if not constant_term(polynomial):
            raise _unsuitable()
        for factor, repeats in polynomial.factor()[1]:
            if (factor := factor / constant_term(factor)) not in factors:
                factors.append(factor)
                orders.append(Fraction())
            orders[factors.index(factor)] += order * int(repeats)
    kept = []
    for factor, order in zip(factors, orders, strict=True):
        if order <= 0:
            numerator, order = bounded_product(numerator, bounded_power(factor, -floor(order))), order % 1
        if order:
            kept.append((factor, order))
    argument = () if radical.argument.is_constant else as_fraction(radical.argument, question.dimension)
    if argument and not constant_term(argument[1]):
        raise _unsuitable()
    return Integrand(numerator, tuple(kept), question.direction, exponents_of(monomial)[0], argument)


def integrands_of(question: Question) -> list[Integrand]:
    """The function is a combination of them with constant weights. Raises Refusal or TooLargeToExpand."""
    if not question.function.is_rational:
        return [_integrand(*summand, question) for summand in _by_radicals(question.function).items()]
    if (quotient := question.quotient) is None:
        raise TooLargeToExpand
    factors = tuple((factor, Fraction(order)) for factor, order in quotient.factors)
    return [Integrand(quotient.numerator, factors, question.direction, (0,) * question.dimension)]
