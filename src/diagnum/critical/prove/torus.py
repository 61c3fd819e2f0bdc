"""Route 2: a polynomial of any signs has no zero on a closed polydisk, except at given points of its torus."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
from flint import acb, arb, ctx, fmpq_mpoly, fmpz_mat

from ...algebra.lattices import Congruences, sparse
from ...algebra.polynomials import exponents_of, lattice_of
from ...algebra.tape import monomial_value
from ...numbers.linear import dot
from ...numbers.precision import NeedsPrecision, working_precision
from ...numbers.roots import has_no_root_in_unit_disc
from .torus_cells import Ball, Sweep, sweep_torus
from .torus_local import isolation_radius

MOST_WORK = 1_500_000_000  # cells times terms
MOST_RANK = 7
_MOST_DEGREE = 4000
_LEAST_STEP = 2.0**-50


@dataclass(frozen=True)
class TorusCheck:
    """If `proved`, `has_conjugate` says for each point whether its conjugate lies in another orbit of the lattice."""

    proved: bool
    cells: int = 0
    has_conjugate: tuple[bool, ...] = ()
    stuck: tuple[tuple[float, ...], ...] = ()  # angles, in radians, at which the polynomial may vanish
    has_zero_inside: bool = False
    out_of_work: bool = False


class ReducedPolynomial:
    """A polynomial as a function of a basis of its own monomials, in which its exponents are short.

    `lattice` may name a finer lattice than that of the exponents, with the same span.
    """

    def __init__(self, polynomial: fmpq_mpoly, lattice: Congruences | None = None) -> None:
        self.support = exponents_of(polynomial)
        self.coefficients = polynomial.coeffs()
        dimension = len(self.support[0])
        self.lattice = lattice or lattice_of(polynomial)
        basis = fmpz_mat([[row.get(i, 0) for i in range(dimension)] for row in self.lattice.basis()])
        self.rank = basis.nrows()
        pivots = self.lattice.pivots
        square = fmpz_mat([[row[i] for i in pivots] for row in basis.tolist()])
        in_basis = (fmpz_mat([[e[i] for i in pivots] for e in self.support]) * square.inv()).numer_denom()[0]
        centred = [[entry * len(row) - sum(row) for entry in row] for row in in_basis.transpose().tolist()]
        # The variables themselves are the best basis if they are one: a slight variable then has an axis of its own.
        change = (
            basis.transpose()
            if self.lattice.is_finite and self.lattice.size == 1
            else fmpz_mat(centred).lll(transform=True)[1]
        )
        self.exponents = np.array([list(map(int, row)) for row in (in_basis * change.transpose()).tolist()])
        self.basis = [list(map(int, row)) for row in (change.transpose().inv().numer_denom()[0] * basis).tolist()]

    def terms_at(self, point: Sequence[Any]) -> list[Any]:
        pairs = zip(self.support, self.coefficients, strict=True)
        return [monomial_value(point, list(sparse(e).items())) * c if any(e) else arb(c) for e, c in pairs]

    def turns_of(self, point: Sequence[Any]) -> list[arb]:
        """The reduced angles of a point, modulo whole turns."""
        # An argument is taken on the side away from the branch cut.
        angles = [
            acb(z).arg() / (2 * arb.pi()) if z.real.mid() > 0 else acb(-z).arg() / (2 * arb.pi()) + 0.5 for z in point
        ]
        return [_within_half(dot(angles, row)) for row in self.basis]

    def original_angles(self, turns: np.ndarray) -> tuple[tuple[float, ...], ...]:
        return tuple(map(tuple, (2 * np.pi * turns @ np.linalg.pinv(np.array(self.basis, float)).T).tolist()))


def _size(terms: Sequence[Any]) -> arb:
    return sum(map(abs, terms), arb(0)).mid()


def _within_half(turns: arb) -> arb:
    return turns - round(float(turns))


def _distance(left: Sequence[arb], right: Sequence[arb], scales: np.ndarray) -> arb:
    """In scaled radians. An offset within rounding of half a turn may be overstated, by far less than any margin."""
    offsets = [abs(_within_half(a - b)) * scale for a, b, scale in zip(left, right, scales.tolist(), strict=True)]
    return 2 * arb.pi() * dot(offsets, offsets).nonnegative_part().sqrt()


def _winds_zero_times(polynomial: ReducedPolynomial, radii: Sequence[arb]) -> bool | None:
    """Whether t ↦ J(t·radii) has no root in the closed unit disc, for exact radii. None if that is not decided."""
    degree = max(map(sum, polynomial.support))
    for bits in (ctx.prec + 64, 1024, 16384):
        with working_precision(bits):
            by_degree = [arb(0)] * (degree + 1)
            for exponents, term in zip(polynomial.support, polynomial.terms_at(radii), strict=True):
                by_degree[sum(exponents)] += term
            try:
                return has_no_root_in_unit_disc(by_degree)
            except NeedsPrecision:
                continue
    return None


def _isolating_balls(
    polynomial: ReducedPolynomial,
    centred: np.ndarray,
    scales: np.ndarray,
    contacts: Sequence[tuple[Sequence[Any], Any]],
    inner: list[arb],
) -> tuple[list[Ball], list[bool]] | None:
    """Disjoint balls of angles round the points and their conjugates, in which those are the only zeros."""
    found: list[tuple[list[arb], float]] = []
    has_conjugate = []
    for point, multiplier in contacts:
        steps = [(radius / abs(entry)).log() for radius, entry in zip(inner, point, strict=True)]
        inwards = [dot(steps, row) * scale for row, scale in zip(polynomial.basis, scales.tolist(), strict=True)]
        terms = [acb(term * multiplier) for term in polynomial.terms_at(point)]
        size = _size(terms)
        radius = isolation_radius([term / size for term in terms], centred / scales, inwards)
        turns = polynomial.turns_of(point)
        if radius is None or not all(turn.rad() < 1e-14 for turn in turns):
            return None
        radius = min(radius, float(scales.min()))  # so that the ball does not wrap round the torus
        mirrored = [-turn for turn in turns]
        # The conjugate is a zero on the same torus. If it lies in the ball, it is this very point.
        has_conjugate.append(not _distance(turns, mirrored, scales) < radius)
        found += [(turns, radius)] + [(mirrored, radius)] * has_conjugate[-1]
    gaps = [float(_distance(left[0], right[0], scales).lower()) for left, right in combinations(found, 2)]
    widest = 0.45 * min(gaps, default=4.0)
    if not widest > 1e-9:
        return None
    balls = [Ball(np.array(list(map(float, turns))), min(radius, widest) / scales) for turns, radius in found]
    return balls, has_conjugate


def check_torus(
    polynomial: ReducedPolynomial,
    radii: Sequence[Sequence[arb]],
    contacts: Sequence[tuple[Sequence[Any], Any]] = (),
    most_work: int = MOST_WORK,
) -> TorusCheck:
    """Prove that the polynomial has no zeros but the contacts, on a box of nearly equal radii and inside it.

    Each contact is a point at one of the radii, where the polynomial vanishes, with a multiplier that makes its
    logarithmic gradient real. Its conjugate, and its images under the polynomial's lattice, count as contacts too.
    """
    if polynomial.rank > MOST_RANK or max(map(sum, polynomial.support)) > _MOST_DEGREE:
        return TorusCheck(False, out_of_work=True)
    hull = [reduce(arb.union, column) for column in zip(*radii, strict=True)]
    step = max(_LEAST_STEP, *(16 * float(radius.rad() / radius.mid()) for radius in hull))
    inner = [(radius.mid() * (1 - step)).mid() for radius in hull]
    winds_zero_times = _winds_zero_times(polynomial, inner)
    if not winds_zero_times:
        return TorusCheck(False, has_zero_inside=winds_zero_times is False)
    terms = polynomial.terms_at([radius.union(low) for radius, low in zip(hull, inner, strict=True)])
    scale = _size(terms)
    weights = [acb(term / scale) for term in terms]
    # Dividing by a monomial moves no zero, and the terms turn least about their mean.
    sizes = np.array([abs(float(weight.real)) for weight in weights])
    centred = polynomial.exponents - np.rint(sizes @ polynomial.exponents * 64) / 64
    # An angle that moves the sum little is measured in a longer unit. Powers of two keep the exponents exact.
    spreads = sizes @ centred**2 + 1e-30
    scales = np.ldexp(1.0, np.ceil(np.log2(spreads / spreads.max()) / 2).astype(int))
    isolated = _isolating_balls(polynomial, centred, scales, contacts, inner)
    if isolated is None or not all(weight.is_finite() for weight in weights):
        return TorusCheck(False)
    sweep: Sweep = sweep_torus(weights, polynomial.exponents, centred, isolated[0], most_work)
    if sweep.stuck is not None:
        return TorusCheck(
            False, sweep.cells, stuck=polynomial.original_angles(sweep.stuck), out_of_work=sweep.out_of_work
        )
    return TorusCheck(sweep.cleared, sweep.cells, tuple(isolated[1]))
