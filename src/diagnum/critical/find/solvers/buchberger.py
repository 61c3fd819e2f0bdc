"""The embedded exact solver: FLINT's Buchberger over the integers, then linear algebra in the quotient ring.

Nothing here is modular or rounded, so the dimension, the count and the multiplicities are proved.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from random import Random

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mpoly, fmpz_mpoly_vec

from ....errors import Reason, Refusal
from .ideals import Monomial, dimension_of, graded_ring, saturated, standard_monomials, times_variable, widened
from .parametrisation import Parametrisation, in_the_torus

_MOST_SOLUTIONS = 2000
_ONE = fmpq_poly([1])


def solve_by_buchberger(equations: Sequence[fmpz_mpoly], seed: int) -> tuple[int, Parametrisation | None]:
    """The dimension of the solutions in the torus, or 0 and a parametrisation of them, which may be empty."""
    d = equations[0].context().nvars()
    if d == 1:
        terms = equations[0].to_dict()
        _check_size(degree := int(equations[0].total_degree()))
        polynomial = fmpq_poly([terms.get((power,), 0) for power in range(degree + 1)])
        return 0, in_the_torus(*_radical_and_repeats(polynomial), [fmpq_poly([0, 1])], _ONE, sorted_out=True)
    # Saturating is dear, and needless when the solutions outside the torus are finite in number too.
    basis = _basis(equations)
    if dimension_of(_leading(basis)) > 0:
        basis = _basis(saturated(basis))
    dimension = dimension_of(_leading(basis))
    return dimension, _parametrise(basis, d, Random(seed)) if dimension == 0 else None


def _check_size(solutions: int) -> None:
    if solutions > _MOST_SOLUTIONS:
        message = f"The critical equations have {solutions:,} solutions; exact solving stops at {_MOST_SOLUTIONS:,}."
        raise Refusal(Reason.TOO_LARGE, message)


def _basis(generators: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """FLINT never tidies its basis, whose coefficients then swell; so it is stopped and tidied every few additions."""
    ring = generators[0].context()
    basis, finished = fmpz_mpoly_vec(list(generators), ring).autoreduction(), False
    while not finished:
        grown, finished = basis.buchberger_naive(limits=(len(basis) + 2 + len(basis) // 4, 1 << 30, 1 << 30))
        # When it is stopped it has dropped elements that it still needs, whatever its documentation says.
        basis = (grown if finished else fmpz_mpoly_vec([*basis, *grown], ring)).autoreduction()
    # Every element came from the generators, so these two tests prove the result whatever happened on the way.
    if not (basis.is_groebner() and all(g.reduction_primitive_part(basis).is_zero() for g in generators)):
        raise Refusal(Reason.SOLVER_FAILED, "FLINT's Gröbner basis failed its check.")
    return list(basis)


def _leading(basis: Sequence[fmpz_mpoly]) -> list[Monomial]:
    return [tuple(map(int, polynomial.monomial(0))) for polynomial in basis]


def _radical_and_repeats(polynomial: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    repeats = polynomial.gcd(polynomial.derivative())
    return polynomial // repeats, repeats


def _multiplications(basis: Sequence[fmpz_mpoly]) -> list[fmpq_mat]:
    """The matrix of each variable in the quotient ring, acting on columns of coefficients of standard monomials."""
    standard = standard_monomials(_leading(basis))
    _check_size(len(standard))
    places = {monomial: place for place, monomial in enumerate(standard)}
    d = len(standard[0])
    # FLINT gives remainders only up to a scalar, which the coefficient of a spare variable reveals.
    ring = graded_ring(d + 1)
    divisors, marker = fmpz_mpoly_vec(widened(basis, ring), ring), (0,) * d + (1,)
    remainders: dict[Monomial, dict[int, fmpq]] = {monomial: {place: fmpq(1)} for monomial, place in places.items()}
    matrices = [fmpq_mat(len(standard), len(standard)) for _ in range(d)]
    for index, matrix in enumerate(matrices):
        for column, monomial in enumerate(standard):
            if (product := times_variable(monomial, index)) not in remainders:
                terms = ring.from_dict({(*product, 0): 1, marker: 1}).reduction_primitive_part(divisors).to_dict()
                scalar = terms.pop(marker)
                remainders[product] = {places[e[:d]]: fmpq(value, scalar) for e, value in terms.items()}
            for row, value in remainders[product].items():
                matrix[row, column] = value
    return matrices


def _combined(matrices: Sequence[fmpq_mat], form: Sequence[int]) -> fmpq_mat:
    return sum((matrix * weight for matrix, weight in zip(matrices, form, strict=True)), matrices[0] * 0)


def _radical(basis: Sequence[fmpz_mpoly], matrices: Sequence[fmpq_mat]) -> list[fmpz_mpoly]:
    """Seidenberg's lemma: an ideal is radical if it holds a squarefree polynomial in each variable."""
    ring = basis[0].context()
    eliminants = [_radical_and_repeats(matrix.charpoly())[0].numer().coeffs() for matrix in matrices]
    added = [
        sum((coefficient * variable**power for power, coefficient in enumerate(eliminant)), ring.constant(0))
        for variable, eliminant in zip(ring.gens(), eliminants, strict=True)
    ]
    return _basis([*basis, *added])


def _parametrise(basis: Sequence[fmpz_mpoly], d: int, random: Random) -> Parametrisation:
    """By a linear form that takes as many values on the solutions as the radical's quotient has dimensions."""
    matrices = reduced = _multiplications(basis)
    for attempt in count(1):
        form = [random.randint(-(4**attempt), 4**attempt) for _ in matrices]
        eliminant, repeats = _radical_and_repeats(_combined(matrices, form).charpoly())
        if eliminant.degree() == reduced[0].nrows():
            break
        if attempt == 2:
            reduced = _multiplications(_radical(basis, matrices))
    size, (action, scale) = eliminant.degree(), _combined(reduced, form).numer_denom()
    # The elements 1, x_1, …, x_d of the quotient ring, as columns.
    columns = [[1] + [0] * (size - 1), *([matrix[row, 0] for row in range(size)] for matrix in reduced[:d])]
    elements = fmpq_mat(columns).transpose()
    while True:
        # With ℓ the form, f the eliminant and λ a functional, λ(g·f(T)/(T − ℓ)) at a root of f is g at that root's
        # point, times a factor that does not depend on g. Horner's rule gives its coefficients.
        functional = fmpq_mat(1, size, [random.randint(-size * size, size * size) for _ in range(size)])
        row, coefficients = fmpq_mat(1, size), []
        for coefficient in reversed(eliminant.coeffs()[1:]):
            whole, denominator = row.numer_denom()
            row = fmpq_mat(whole * action) / (denominator * scale) + functional * coefficient
            coefficients.append((row * elements).entries())
        divisor, *numerators = (fmpq_poly(list(column)) for column in zip(*reversed(coefficients), strict=True))
        if eliminant.gcd(divisor).is_one():
            return in_the_torus(eliminant, repeats, numerators, divisor, sorted_out=True)
