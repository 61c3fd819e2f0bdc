"""A rational graph as one fraction, whose denominator may vanish at the origin."""

from __future__ import annotations

from flint import fmpq_mpoly

from .graph import Kind, Node, require_rational
from .polynomials import MOST_TERMS, bounded_power, bounded_product, ring
from .walks import ordered

Fraction = tuple[fmpq_mpoly, fmpq_mpoly]


def as_fraction(root: Node, dimension: int, most_terms: int = MOST_TERMS) -> Fraction:
    """Numerator and denominator in lowest terms. Raises TooLargeToExpand or ZeroDivisionError."""
    require_rational(root)
    context = ring(dimension)
    one = context.constant(1)

    def product(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        return bounded_product(left, right, most_terms)

    done: dict[Node, Fraction] = {}
    for node in ordered(root):
        above, below = context.constant(node.constant) if node.kind is Kind.SUM else one, one
        for part, number in node.parts:
            top, bottom = (context.gen(part), one) if node.kind is Kind.MONOMIAL else done[part]
            if node.kind is Kind.SUM:
                shared = below.gcd(bottom)
                above = product(above, bottom / shared) + product(top * number, below / shared)
                below = product(below, bottom / shared)
            else:
                top, bottom = (top, bottom) if number > 0 else (bottom, top)
                above = product(above, bounded_power(top, abs(number), most_terms))
                below = product(below, bounded_power(bottom, abs(number), most_terms))
        if below.is_zero():
            raise ZeroDivisionError("division by zero")
        shared = above.gcd(below)
        done[node] = above / shared, below / shared
    return done[root]
