"""Two variables, and a torus that meets the variety in a curve, as for the Legendre polynomials.

An irreducible H has such a torus only if reflection in it, x ↦ r²/x̄, maps H to a multiple of itself. With N the total
degree and Q = N·H - Σ x_i·∂H/∂x_i, then N·H is Q plus Q's reflection. If Q has no zero on the closed polydisk, the
reflection is the smaller of the two inside it, so H has no zero there; and H is smooth on the torus.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_poly

from ...algebra.polynomials import lattice_of, terms_of, to_graph
from ...algebra.tape import tape_of
from ...numbers.precision import working_precision
from ..certify.anchors import Anchor, rotated
from ..certify.batch_distinct import may_coincide
from ..certify.krawczyk import certify
from .contributors import Contributors, Orbit
from .denominator import TorusProver
from .torus import ReducedPolynomial, check_torus

_MOST_DEGREE = 40
_BITS = 256
_PROOF = (
    "The denominator equals its own reflection in a torus, exactly, and meets that torus in a curve.",
    "Branch and bound shows that its polar derivative has no zero on the closed polydisk. So the denominator has none "
    "inside, and is smooth on the torus.",
    "Resultants give every critical point on the torus, and Krawczyk's test certifies each as nondegenerate.",
)


def mirror_radii(polynomial: fmpq_mpoly) -> list[arb] | None:
    """The radii r at which the terms e and top - e have equal moduli and one relative sign, if there are such."""
    terms = terms_of(polynomial)
    top = tuple(map(int, polynomial.degrees()))
    mirrored = {e: terms.get((top[0] - e[0], top[1] - e[1]), fmpq(0)) for e in terms}
    if not all(mirrored.values()):
        return None
    squares = {e: mirrored[e] / terms[e] * terms[0, 0] / terms[top] for e in terms}  # r^(2e) has to be this
    first, second = next((e, f) for e, f in combinations(terms, 2) if e[0] * f[1] != e[1] * f[0])
    area = first[0] * second[1] - first[1] * second[0]
    powers = (  # r^(2·area), by Cramer's rule
        squares[first] ** second[1] / squares[second] ** first[1],
        squares[second] ** first[0] / squares[first] ** second[0],
    )
    if not all(square > 0 and powers[0] ** e[0] * powers[1] ** e[1] == square**area for e, square in squares.items()):
        return None
    return [(arb(power).log() / (2 * area)).exp() for power in powers]


def _possible_points(polynomial: fmpq_mpoly, direction: Sequence[int], radii: list[arb]) -> list[list[acb]] | None:
    """Pairs of balls that hold every critical point of the torus. None if there may be infinitely many."""
    x, y = polynomial.context().gens()
    critical = direction[1] * x * polynomial.derivative(0) - direction[0] * y * polynomial.derivative(1)
    coordinates = []
    for kept, radius in enumerate(radii):
        resultant = polynomial.resultant(critical, 1 - kept)
        if resultant.is_zero():
            return None
        roots = fmpq_poly(tape_of(to_graph(resultant)).value([fmpq_poly([0, 1])] * 2)).complex_roots()
        coordinates.append([root for root, _ in roots if abs(root).overlaps(radius)])
    tapes = [tape_of(to_graph(equation)) for equation in (polynomial, critical)]
    return [list(pair) for pair in product(*coordinates) if all(tape.value(pair).contains(0) for tape in tapes)]


def prove_self_inversive(prover: TorusProver, index: int) -> Contributors | None:
    """For the factor with this number. The other factors have to be clear of the polydisk."""
    diagonal, polynomial = prover.diagonal, prover.polynomials[index]
    lattice = lattice_of(polynomial)
    if diagonal.dimension != 2 or polynomial.total_degree() > _MOST_DEGREE or not lattice.is_finite:
        return None
    with working_precision(_BITS):
        radii = mirror_radii(polynomial)
        pairs = radii and _possible_points(polynomial, diagonal.direction, radii)
        if not radii or not pairs:
            return None
        orbits, left = [], list(pairs)
        while left:
            certificate = certify([diagonal.factors[index]], diagonal.direction, [z.mid().log() for z in left[0]])
            if certificate is None or certificate.is_real:
                return None
            point = certificate.coordinates()
            # The reflection of a critical point is one too. If it is the same point, that lies on the torus.
            if not certificate.isolates([r * r / z.conjugate() for r, z in zip(radii, point, strict=True)]):
                return None
            images = [rotated(point, angles) for angles in lattice.solutions()]
            mirrored = [[z.conjugate() for z in image] for image in images]
            has_conjugate = not any(may_coincide(point, image) for image in mirrored)
            # A pair of isolating balls holds one point at most. Each image has to account for a pair of its own.
            for image in images + mirrored * has_conjugate:
                holders = [pair for pair in pairs if may_coincide(pair, image)]
                if len(holders) != 1 or not any(pair is holders[0] for pair in left):
                    return None
                left = [pair for pair in left if pair is not holders[0]]
            orbits.append(Orbit(Anchor(certificate), lattice, (index,), has_conjugate))
    x, y = polynomial.context().gens()
    polar = polynomial.total_degree() * polynomial - x * polynomial.derivative(0) - y * polynomial.derivative(1)
    others = [other for other in range(len(prover.polynomials)) if other != index]
    check = check_torus(ReducedPolynomial(polar), [radii], most_work=prover.most_work)
    is_clear = check.proved and prover.check_clear(others, [radii]).proved
    return Contributors(tuple(orbits), _PROOF) if is_clear else None
