"""The nearest roots of a polynomial in one variable, with a proof that their disc holds no others."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from flint import acb, arb, fmpq_poly, fmpz_poly

from ...algebra.univariate import graph_of
from ...numbers.winding import roots_inside
from ..certify.krawczyk import certify

_MOST_STEPS = 300_000  # round one circle
_MOST_ENCLOSED = 12  # roots, not counting conjugates
_MOST_CIRCLES = 3


def roots_in_a_disc(polynomial: fmpz_poly, guesses: Sequence[complex]) -> tuple[list[acb], arb] | None:
    """Disjoint balls, each with one simple root, and the radius of a disc that holds them and no other root.

    `guesses` are logarithms of roots by rising modulus, one of each conjugate pair. A real root's ball is real.
    """
    moduli = [guess.real for guess in guesses[: _MOST_ENCLOSED + 1]]
    if 0 < len(moduli) <= _MOST_ENCLOSED:
        moduli.append(moduli[-1] + 0.25 / polynomial.degree())
    graph = graph_of(fmpq_poly(polynomial))
    # A wide gap allows long steps, but roots that were missed are likelier to lie further out.
    for count in sorted(range(1, len(moduli)), key=lambda k: (moduli[k - 1] - moduli[k]) / k**4)[:_MOST_CIRCLES]:
        radius = arb(moduli[count - 1] + min(moduli[count] - moduli[count - 1], 0.1) / 2).exp().mid()
        balls = []
        for certificate in filter(None, (certify([graph], [1], [guess]) for guess in guesses[:count])):
            root = acb(certificate.coordinates()[0])
            balls += [root] if certificate.is_real else [root, root.conjugate()]
        are_apart = not any(left.overlaps(right) for left, right in combinations(balls, 2))
        are_inside = bool(balls) and all(abs(ball) < radius for ball in balls)
        if are_apart and are_inside and roots_inside(polynomial, radius, _MOST_STEPS) == len(balls):
            return balls, radius
    return None
