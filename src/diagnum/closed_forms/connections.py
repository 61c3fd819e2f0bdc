"""Two proofs of a leading constant that the differential equation gives only in digits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from math import floor, prod

from flint import acb, arb, fmpq_mpoly, fmpq_poly, fmpz_poly

from ..algebra.functions import is_algebraic
from ..algebra.question import Question
from ..differential.algebraic.relations import RING, S, in_t, joined, split, square_free, without_content
from ..differential.algebraic.residues import diagonal_equation
from ..differential.expand.deflation import Series
from ..differential.operators import transposed
from ..differential.routes import algebraic_relation
from ..numbers.algebraic import Algebraic, TooComplicated, check_size, decide
from ..numbers.number_field import NumberField, isolate, primitive
from ..numbers.rationals import as_fmpq
from ..problem import bare_problem
from .effort import attempt, share_of_time
from .gammas import gamma_product
from .parts import Scaled, product_of_powers

_SECONDS_FOR_A_RELATION = 5.0
_MOST_SHIFT = 2000
_MOST_RELATION_DEGREE = 16
_MOST_DERIVATIVES = 3


def _offsets(polynomial: fmpq_poly) -> list[Fraction] | None:
    """The α for which it is a multiple of ∏ (k + α)."""
    found = [Fraction(-int(root.p), int(root.q)) for root, count in polynomial.roots() for _ in range(count)]
    return found if len(found) == polynomial.degree() else None


def by_gamma_functions(series: Series, base: Algebraic, power: Fraction) -> Scaled | None:
    """The coefficient of base^m·m^power, if g(k)/g(k - 1) = z·∏ (k + α)/∏ (k + β), so that g is a ratio of Γ's."""
    parts = transposed(series.operator)
    if len(parts) != 2:
        return None
    above, below = -fmpq_poly(parts[1](fmpz_poly([-1, 1]))), fmpq_poly(parts[0])
    common = above.gcd(below)
    alphas, betas = _offsets(above / common), _offsets(below / common)
    if alphas is None or betas is None or len(alphas) != len(betas) or sum(alphas) - sum(betas) != power:
        return None
    last = max([series.start, *(floor(-offset) for offset in alphas + betas)])
    ratio = above.leading_coefficient() / below.leading_coefficient()
    if max([Fraction(last), *alphas, *betas]) > _MOST_SHIFT or base**series.period != Algebraic.of(ratio):
        return None
    exponents = Counter(last + 1 + beta for beta in betas)
    exponents.subtract(last + 1 + alpha for alpha in alphas)
    # With m = shift + period·k.
    scale = base**-series.shift * product_of_powers([(Fraction(series.period), -power)])
    return gamma_product(exponents).times(Scaled(scale * Algebraic.of(series.terms(last + 1)[last] / ratio**last)))


def relation_of(question: Question) -> list[fmpq_poly] | None:
    """The c with Σ c[k](t)·G^k = 0, if the diagonal G is known to be algebraic."""

    def find() -> list[fmpq_poly]:
        if question.function.is_rational and question.dimension == 2:
            return list(map(fmpq_poly, diagonal_equation(bare_problem(question))[0]))
        if question.dimension == 1 and is_algebraic(question.function):
            return algebraic_relation(question)
        raise TooComplicated

    with share_of_time(_SECONDS_FOR_A_RELATION):
        found = attempt(find)
    return found if found and len(found) <= _MOST_RELATION_DEGREE + 1 else None


def _of_the_derivative(relation: list[fmpq_poly]) -> list[fmpq_poly]:
    """One for t·G′, from a square-free one for G."""
    t, s, z = RING.gens()
    polynomial = joined(relation).compose(t, z, s)
    check_size(len(relation) ** 2 // 2, max(part.degree() for part in relation))
    resultant = polynomial.resultant(z * polynomial.derivative(1) + t * polynomial.derivative(0), 1)
    return split(square_free(resultant))


def by_newton_polygon(relation: list[fmpq_poly], base: Algebraic, power: Fraction, ball: Callable[[], acb]) -> Scaled:
    """The leading coefficient, that of base^m·m^power, of an algebraic series. `ball()` holds it, and it is not zero.

    After enough derivatives the series is ~ c·(1 - base·t)^-β with β > 0, and c is the coefficient times Γ(β). The
    largest terms of the relation must cancel there, which is a polynomial equation for c.
    """
    derivatives = max(0, floor(-power))
    if derivatives > _MOST_DERIVATIVES:
        raise TooComplicated
    beta = power + derivatives + 1
    inverse_gamma = gamma_product(Counter({beta: -1}))
    for _ in range(derivatives):
        relation = _of_the_derivative(relation)
    minimal = fmpq_poly((base**-1).polynomial)
    unit = -minimal.derivative().left_shift(1)  # the minimal polynomial is ~ this times 1 - base·t
    sizes: dict[Fraction, fmpq_mpoly] = {}
    for k, part in enumerate(relation):
        order = 0
        while part and not part % minimal:
            part, order = part // minimal, order + 1
        if part:
            size = order - beta * k
            sizes[size] = sizes.get(size, RING.constant(0)) + in_t(part * unit**order % minimal) * S**k
    edge = sizes[min(sizes)]
    check_size(minimal.degree() * int(edge.degrees()[1]), max(value.height_bits() for value in edge.coeffs()))
    norm = in_t(minimal).resultant(edge, 0)
    polynomial = primitive(fmpq_poly([norm[0, k, 0] for k in range(norm.total_degree() + 1)]))

    def scaled() -> acb:
        return ball() * arb.gamma_fmpq(as_fmpq(beta))

    if not decide(lambda: polynomial(scaled()).contains(0)):  # the two are computed apart, so each checks the other
        raise TooComplicated
    return inverse_gamma.times(Scaled(Algebraic.root_of(polynomial, scaled)))


def beneath_a_pole(
    relation: list[fmpq_poly], base: Algebraic, power: Fraction, ball: Callable[[], acb], order: int
) -> Scaled:
    """The same for the first term that does not come from a pole of at most this order. Times that power of the
    pole's minimal polynomial, the series has no pole, and the term leads.
    """
    point = base**-1
    field = decide(lambda: NumberField(point.polynomial, isolate(point.polynomial, point.ball)))
    unit = field.element(-point.polynomial.derivative().left_shift(1))
    factor = unit**order * as_fmpq(prod((power - k for k in range(order)), start=Fraction(1)))
    cleared = [part * point.polynomial ** (order * (len(relation) - 1 - k)) for k, part in enumerate(relation)]
    found = by_newton_polygon(without_content(cleared), base, power - order, lambda: ball() * factor.ball())
    return found.times(Scaled(Algebraic.of(factor) ** -1))
