"""Factoring sparse polynomials of high degree, where FLINT alone can take minutes."""

from __future__ import annotations

import itertools
from functools import reduce
from math import gcd, isqrt, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from ..runtime.budget import checkpoint

_LOW_DEGREE = 12
_MANY_VARIABLES = 30
_MOST_SHIFTED = 20_000  # terms
_SHORT_DIVISION = 100  # degrees
_MOST_VALUE_WORK = 10**8  # terms, times the square of the divisor's degree
_FAR_VALUE = 1_000_003
_PRIME = 2**61 - 1
_LEAST_SIEVE = 1 << 28  # about the size of the primes that sift the orders
_LARGEST_ORDER = 6  # times the degree: k/φ(k) is less for every k below 2·10⁸


def orders_of_binomial(degree: int, sign: int) -> list[int]:
    """The k whose cyclotomic polynomials multiply to x^degree + sign."""
    whole = degree if sign < 0 else 2 * degree
    small = [k for k in range(1, isqrt(whole) + 1) if whole % k == 0]
    return [k for k in sorted({*small, *(whole // k for k in small)}) if sign < 0 or degree % k]


def _most_cyclotomic_degree(polynomial: fmpz_poly) -> int:
    """A root of unity ω is conjugate to 1/ω, and to one of -ω, ω² and -ω². Common factors stay so modulo a prime."""
    primitive = polynomial // polynomial.content()
    shared = nmod_poly(primitive, _PRIME).gcd(nmod_poly(primitive.coeffs()[::-1], _PRIME))
    if shared.degree() <= _LOW_DEGREE:
        return shared.degree()
    own = fmpz_poly(list(map(int, shared.coeffs())))
    turned = fmpz_poly([-c if power % 2 else c for power, c in enumerate(own.coeffs())])
    images = (nmod_poly(image, _PRIME) for image in (turned, own.inflate(2), turned.inflate(2)))
    return min(shared.degree(), sum(shared.gcd(image).degree() for image in images))


def _may_have_order(polynomial: fmpz_poly, order: int) -> bool:
    """False proves that this cyclotomic polynomial is no factor: modulo a prime, one of its roots is not a root."""
    prime = next(p for p in itertools.count(_LEAST_SIEVE // order * order + 1, order) if fmpz(p).is_prime())
    proper = [order // int(divisor) for divisor, _ in fmpz(order).factor()]
    powers = (pow(base, (prime - 1) // order, prime) for base in itertools.count(2))
    root = next(power for power in powers if all(pow(power, part, prime) != 1 for part in proper))
    return nmod_poly(polynomial, prime)(root) == 0


def cyclotomic_part(polynomial: fmpz_poly) -> tuple[dict[int, int], fmpz_poly]:
    """The multiplicity of each cyclotomic factor, and what is left. The constant term is not zero."""
    deflated, step = polynomial.deflation()
    if deflated.degree() == 1 and abs(deflated[0]) == abs(deflated[1]):
        return dict.fromkeys(orders_of_binomial(step, int(deflated[0] // deflated[1])), 1), fmpz_poly([deflated[1]])
    found: dict[int, int] = {}
    order, room = 0, _most_cyclotomic_degree(deflated)
    while (order := order + 1) <= _LARGEST_ORDER * room:
        if fmpz(order).euler_phi() <= room and _may_have_order(deflated, order):
            factor = fmpz_poly.cyclotomic(order)
            while not (exact := divmod(deflated, factor))[1]:
                deflated, room, found[order] = exact[0], room - factor.degree(), found.get(order, 0) + 1
        checkpoint("looking for roots of unity")
    # The power `step` of a root of order k has order k/gcd(k, step).
    lifts = ((k, order) for order in found for k in orders_of_binomial(order * step, -1) if k == order * gcd(k, step))
    return {k: found[order] for k, order in lifts}, deflated.inflate(step) if deflated.degree() > 0 else deflated


def _primitive(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """Scaled as FLINT scales its factors."""
    content = reduce(fmpq.gcd, polynomial.coeffs(), fmpq(0))
    return polynomial / (content if polynomial.leading_coefficient() > 0 else -content)


def may_divide(factor: fmpq_mpoly, polynomial: fmpq_mpoly) -> bool:
    """False proves that it does not, since by Gauss's lemma its value at a whole point would divide the other's.

    Long division at a far higher degree would fill in a vast quotient before it met a remainder.
    """
    degree = factor.total_degree()
    if polynomial.total_degree() <= 2 * degree + _SHORT_DIVISION or len(polynomial) * degree**2 > _MOST_VALUE_WORK:
        return True
    point = [fmpz(_FAR_VALUE + index**3) for index in range(factor.context().nvars())]
    if not (modulus := abs(_primitive(factor)(*map(fmpq, point)).p)):
        return True
    values = (
        coefficient.p * prod(pow(value, e, modulus) for value, e in zip(point, exponents, strict=True) if e)
        for exponents, coefficient in _primitive(polynomial).terms()
    )
    return sum(values) % modulus == 0


def _in_one_monomial(polynomial: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]] | None:
    """The factors of a polynomial in one monomial, with a constant term."""
    terms = [(tuple(map(int, exponents)), coefficient) for exponents, coefficient in polynomial.terms()]
    ray = [entry // gcd(*terms[0][0]) for entry in terms[0][0]]
    by_power = {sum(exponents) // sum(ray): coefficient for exponents, coefficient in terms}
    if 0 not in by_power or any(list(e) != [sum(e) // sum(ray) * step for step in ray] for e, _ in terms):
        return None
    orders, rest = cyclotomic_part(fmpq_poly([by_power.get(k, 0) for k in range(max(by_power) + 1)]).numer())
    parts = [(fmpz_poly.cyclotomic(order), count) for order, count in orders.items()] + rest.factor()[1]

    def inflated(part: fmpz_poly) -> fmpq_mpoly:
        return polynomial.context().from_dict({tuple(k * s for s in ray): c for k, c in enumerate(part.coeffs()) if c})

    return [(inflated(part), count) for part, count in parts]


def _is_irreducible(polynomial: fmpq_mpoly) -> bool:
    """True proves it: no factor is free of one variable, and none shows when the others are given values."""
    degree, main = min((int(degree), index) for index, degree in enumerate(polynomial.degrees()) if degree > 0)
    by_power: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for exponents, coefficient in polynomial.terms():
        by_power.setdefault(int(exponents[main]), {})[(*exponents[:main], 0, *exponents[main + 1 :])] = coefficient
    coefficients = {power: polynomial.context().from_dict(terms) for power, terms in by_power.items()}
    if not reduce(fmpq_mpoly.gcd, sorted(coefficients.values(), key=len)).is_constant():
        return False
    # Eisenstein's criterion: a simple factor of the last coefficient divides all but the first.
    lower = [part for power, part in coefficients.items() if power < degree]
    if 0 in coefficients and not (shared := reduce(fmpq_mpoly.gcd, lower)).is_constant():
        simple = (part for part, count in coefficients[0].factor_squarefree()[1] if count == 1)
        if not all(shared.gcd(part).is_constant() for part in simple):
            return True
    for first in (2, 3):
        values = [fmpq(first + index) for index in range(polynomial.context().nvars())]
        line = fmpq_poly([coefficients[k](*values) if k in coefficients else 0 for k in range(degree + 1)])
        if [(part.degree(), count) for part, count in line.numer().factor()[1]] == [(degree, 1)]:
            return True
    return False


def _factors(polynomial: fmpq_mpoly) -> list[tuple[fmpq_mpoly, int]]:
    if not (shared := polynomial.term_content()).is_constant():  # it would defeat each of the shortcuts
        return [*shared.factor()[1], *factored(polynomial / shared)[1]]
    if (found := _in_one_monomial(polynomial)) is not None:
        return found
    if _is_irreducible(polynomial):
        return [(polynomial, 1)]
    if sum(prod(int(e) + 1 for e in exponents) for exponents in polynomial.monoms()) > _MOST_SHIFTED:
        return polynomial.factor()[1]
    # FLINT sets variables to 0 or ±1, where such a polynomial tends to split into many cyclotomic ones.
    names = polynomial.context().gens()
    shifted = polynomial.compose(*(name + 3 for name in names))
    return [(part.compose(*(name - 3 for name in names)), count) for part, count in shifted.factor()[1]]


def _has_a_lone_variable(polynomial: fmpq_mpoly) -> bool:
    """One that stands only in a linear term, which makes the polynomial irreducible."""
    linear = (index for index, degree in enumerate(polynomial.degrees()) if degree == 1)
    return any(polynomial.derivative(index).is_constant() for index in linear)


def factored(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """The same as FLINT's `factor`, in some order."""
    context = polynomial.context()
    if context.nvars() > _MANY_VARIABLES and 0 in polynomial.degrees() and not polynomial.is_constant():
        # FLINT takes time quadratic in the ring's variables, however few are used.
        used = [index for index, degree in enumerate(polynomial.degrees()) if degree]
        own = fmpq_mpoly_ctx.get(("x", len(used)), "lex")
        unit, parts = factored(own.from_dict({tuple(e[i] for i in used): c for e, c in polynomial.terms()}))
        return unit, [(part.compose(*map(context.gen, used), ctx=context), count) for part, count in parts]
    if context.nvars() > _MANY_VARIABLES and _has_a_lone_variable(polynomial):
        part = _primitive(polynomial)
        return polynomial.leading_coefficient() / part.leading_coefficient(), [(part, 1)]
    if polynomial.total_degree() <= _LOW_DEGREE or max(polynomial.degrees()) <= _LOW_DEGREE:
        return polynomial.factor()
    parts = [(_primitive(part), int(count)) for part, count in _factors(polynomial)]
    return polynomial.leading_coefficient() / prod(part.leading_coefficient() ** count for part, count in parts), parts
