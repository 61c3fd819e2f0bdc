"""Approximations, to any precision, of the few roots inside a gap. They prove nothing.

The roots are refined together, as a factor of the polynomial, so it does not matter how close they are to each other.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import acb, acb_poly, arb, arb_mat, arb_poly, ctx, fmpz_poly

from ..runtime.budget import checkpoint
from .graeffe import Gap, bits_at
from .precision import NeedsPrecision, working_precision

_BLOCK = 64  # terms
_ROUGH = 2.0**-8  # a factor that needs a larger correction was computed with too few bits


def _middle(polynomial: arb_poly) -> arb_poly:
    return arb_poly([coefficient.mid() for coefficient in polynomial.coeffs()])


def _reciprocal(gap: Gap) -> arb_poly:
    """Coefficient k is that of x^-k in 1/P on the gap's circle. With G(x²) = P(x)·P(-x), 1/P(x) is P(-x)/G(x²)."""
    degree, series = gap.squares[0].degree(), arb_poly([1 / gap.squares[-1][gap.inside]]).left_shift(gap.inside)
    for done, square in reversed(list(enumerate(gap.squares[:-1]))):
        checkpoint("looking for the nearest roots")
        with working_precision(bits_at(done) + ctx.prec // 2**done):
            mirrored = arb_poly([-c if power % 2 else c for power, c in enumerate(square.coeffs())][::-1])
            spread = arb_poly([entry for coefficient in series.coeffs() for entry in (coefficient, 0)])
            series = _middle((mirrored * spread).right_shift(degree).truncate(degree + gap.inside + 1))
    return series


def _rough_factor(gap: Gap, scale: arb) -> arb_poly:
    """Monic, for the roots over `scale`. Their power sums are coefficients of P′/P, and Newton's identities follow."""
    slopes, reciprocal = gap.squares[0].derivative().coeffs(), _reciprocal(gap).coeffs()
    sums, coefficients = [], [arb(1)]
    for k in range(1, gap.inside + 1):
        sums.append(sum(map(arb.__mul__, slopes, reciprocal[k + 1 :]), arb(0)) / scale**k)
        coefficients.append(-sum(map(arb.__mul__, sums, reversed(coefficients)), arb(0)) / k)
    return _middle(arb_poly(coefficients[::-1]))


def _remainder(polynomial: fmpz_poly, scale: arb, modulus: arb_poly) -> arb_poly:
    """Of P(scale·x). Its halves are reduced apart, so a run of zeros costs nothing."""
    powers = [arb_poly([0, scale])]  # that to the power 2^k
    while len(powers) < polynomial.degree().bit_length():
        powers.append(_middle(powers[-1] * powers[-1] % modulus))

    def of(part: fmpz_poly) -> arb_poly:
        if part.degree() < _BLOCK:
            return _middle(arb_poly(part)(powers[0]) % modulus)
        k = part.degree().bit_length() - 1
        return _middle(of(part.truncate(1 << k)) + of(part.right_shift(1 << k)) * powers[k] % modulus)

    return of(polynomial)


def _correction(polynomial: fmpz_poly, scale: arb, factor: arb_poly) -> list[arb]:
    """Newton's step: where P = A·factor + B, it is B/A modulo the factor."""
    cofactor, remainder = divmod(_remainder(polynomial, scale, _middle(factor * factor)), factor)
    powers = range(factor.degree())
    columns = [cofactor.left_shift(power) % factor for power in powers]
    matrix = arb_mat([[column[row].mid() for column in columns] for row in powers])
    right = arb_mat([[remainder[row].mid()] for row in powers])
    return matrix.solve(right, nonstop=True, algorithm="approx").entries()


def _refined(polynomial: fmpz_poly, scale: arb, factor: arb_poly) -> arb_poly:
    """To about the working precision, less what cancels."""
    before = arb(_ROUGH)
    while before > arb(2) ** -(ctx.prec // 2 + 16):
        checkpoint("looking for the nearest roots")
        step = _correction(polynomial, scale, factor)
        if not (size := sum(abs(entry.mid()) for entry in step)) * 2 < before:
            break
        factor, before = _middle(factor + arb_poly(step)), size
    if before == _ROUGH:
        raise NeedsPrecision("find the nearest roots")
    return factor


def _roots_of(factor: arb_poly) -> list[acb]:
    """FLINT closes in on a cluster a bit at a time, unless that lies at the origin and has been magnified."""
    degree = factor.degree()
    centre = (-factor[degree - 1] / degree).mid()
    centred = _middle(factor(arb_poly([centre, 1])))
    size = max(abs(centred[power]).root(degree - power).mid() if centred[power] != 0 else 0 for power in range(degree))
    if size == 0 or degree == 1:
        return [acb(centre)]
    try:
        scaled = acb_poly(_middle(centred(arb_poly([0, size])) * size**-degree))
        roots = scaled.roots(arb(2) ** -(ctx.prec // 2), 2 * ctx.prec)
    except ValueError:
        return []
    return [(centre + size * (acb(root.real) if root.imag.contains(0) else root)).mid() for root in roots]


def inner_roots(polynomial: fmpz_poly, gap: Gap, most_bits: int) -> Iterator[tuple[int, list[acb]]]:
    """Rising precisions, each with its guesses. Call it at the precision at which the gap was found.

    May raise NeedsPrecision.
    """
    scale, bits = gap.radius.mid(), ctx.prec
    factor = _rough_factor(gap, scale)
    while (bits := 2 * bits) <= most_bits:
        with working_precision(bits):
            factor = _refined(polynomial, scale, factor)
            roots = [(root * scale).mid() for root in _roots_of(factor)]
        yield bits, roots
