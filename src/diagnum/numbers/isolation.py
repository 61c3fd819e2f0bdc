"""All the roots of a polynomial, also where they are huge, tiny or in tight clusters.

FLINT closes in on those a bit at a time, and doubles its precision every few dozen steps, which takes for ever.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from flint import acb, acb_poly, arb, ctx, fmpz_poly

from ..runtime.budget import checkpoint
from .precision import working_precision

_MOST_DEGREE = 64
_FIRST_BITS = 128
_MOST_SWEEPS = 30  # at one precision
_TURN = 0.7  # of the first guess on a circle, so that the guesses have no symmetry to be caught in


def _on_circles(coefficients: Sequence[acb]) -> list[acb]:
    """Guesses at the moduli that Newton's polygon suggests."""
    with working_precision(_FIRST_BITS):
        logs = [(k, float(c.abs_upper().log())) for k, c in enumerate(coefficients) if not c.is_zero()]
        corner, height = logs[0]
        guesses = [acb(0)] * corner
        while corner < logs[-1][0]:
            slope, following, height = min(((height - log) / (k - corner), k, log) for k, log in logs if k > corner)
            count = following - corner
            guesses += [acb(slope, 2 * arb.pi() * k / count + _TURN + corner).exp().mid() for k in range(count)]
            corner = following
    return guesses


def _improved(polynomial: acb_poly, guesses: Sequence[acb]) -> list[acb]:
    """By Aberth's method, until the values or the steps are lost in rounding."""
    slope, points, moving = polynomial.derivative(), list(guesses), set(range(len(guesses)))
    last_bits = arb(2) ** (2 - ctx.prec)
    for _ in range(_MOST_SWEEPS):
        checkpoint("isolating roots")
        for i in sorted(moving):
            point, value = points[i], polynomial(points[i])
            repulsion = sum(1 / (point - other) for j, other in enumerate(points) if j != i)
            step = 1 / (slope(point).mid() / value.mid() - repulsion).mid()
            # Not `contains(0)`: near a real root the imaginary part keeps its own accuracy, however small it gets.
            is_lost = abs(value.mid()) <= value.rad() or abs(step) < abs(point) * last_bits
            if is_lost or not step.is_finite():
                moving.remove(i)
            else:
                points[i] = (point - step).mid()
    return points


def _box(polynomial: acb_poly, point: acb) -> acb:
    """It holds a root: P′/P is the sum of the 1/(z - root), so some root is within degree·|P/P′| of z."""
    reach = arb(0, (polynomial.degree() * polynomial(point) / polynomial.derivative()(point)).abs_upper())
    return point + acb(reach, reach)


def _isolating(polynomial: acb_poly, boxes: Sequence[acb]) -> list[acb] | None:
    """For real coefficients. As many disjoint boxes as the degree hold one root each, and it is real if its box is
    symmetric about the axis.
    """
    real = sorted(box.real.mid() for box in boxes if box.imag.contains(0))
    on_the_axis = [_box(polynomial, acb(point)) for point in real]
    pairs = [each for box in boxes if box.imag > 0 for each in (box, box.conjugate(exact=True))]
    every = on_the_axis + pairs
    if len(every) != polynomial.degree() or not all(box.is_finite() for box in every):
        return None
    if any(left.overlaps(right) for left, right in combinations(every, 2)):
        return None
    return [acb(box.real) for box in on_the_axis] + pairs


def _clusters(boxes: Sequence[acb]) -> list[list[acb]]:
    clusters: list[list[acb]] = []
    for box in boxes:
        met = [cluster for cluster in clusters if any(map(box.overlaps, cluster))]
        clusters = [cluster for cluster in clusters if not any(cluster is other for other in met)]
        clusters.append([box, *(other for cluster in met for other in cluster)])
    return clusters


def _restarted(polynomial: acb_poly, cluster: Sequence[acb]) -> list[acb]:
    """Guesses on the scale of the cluster itself. Near m roots, derivative m - 1 has a simple one."""
    centre, derivative = (sum(cluster, acb(0)) / len(cluster)).mid(), polynomial
    if len(cluster) == 1:
        return [centre]
    for _ in cluster[1:]:
        derivative = derivative.derivative()
    for _ in range(ctx.prec.bit_length() + 2):
        centre = (centre - derivative(centre).mid() / derivative.derivative()(centre).mid()).mid()
    shifted = polynomial(acb_poly([centre, 1])).coeffs()[: len(cluster) + 1]
    if not all(coefficient.is_finite() for coefficient in shifted) or shifted[-1].contains(0):
        return [box.mid() for box in cluster]
    return [(centre + offset).mid() for offset in _on_circles(shifted)]


def simple_roots(squarefree: fmpz_poly) -> list[acb] | None:
    """Disjoint balls with the working precision, the real ones first and rising. None if the search fails."""
    wanted, bits, guesses = ctx.prec, _FIRST_BITS, _on_circles(acb_poly(squarefree).coeffs())
    while bits < 4 * (wanted + squarefree.degree() * (squarefree.height_bits() + _FIRST_BITS)):
        with working_precision(bits):
            polynomial = acb_poly(squarefree)
            boxes = [_box(polynomial, point) for point in _improved(polynomial, guesses)]
            balls = _isolating(polynomial, boxes)
            if balls and all(ball.rel_accuracy_bits() >= wanted for ball in balls):
                return balls
        with working_precision(bits := 2 * bits):
            guesses = [guess for cluster in _clusters(boxes) for guess in _restarted(acb_poly(squarefree), cluster)]
    return None


def complex_roots(polynomial: fmpz_poly) -> list[tuple[acb, int]]:
    """As FLINT's: an isolating ball and the multiplicity of each root. A real root's imaginary part is exactly 0."""
    degree = polynomial.degree()
    if not 1 < degree <= _MOST_DEGREE or polynomial.height_bits() <= 8 * degree + _FIRST_BITS:
        return polynomial.complex_roots()
    found = []
    for part, count in polynomial.factor_squarefree()[1]:
        balls = simple_roots(part) if part[0] else None
        found += [(ball, count) for ball in balls or [ball for ball, _ in part.complex_roots()]]
    return found
