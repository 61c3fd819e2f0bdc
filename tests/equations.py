"""Differential equations with known solutions, for testing their expansion apart from their discovery."""

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from diagnum.algebra.question import Question
from diagnum.differential.equation import DifferentialEquation
from diagnum.differential.expand.part import part_from
from diagnum.differential.find.guessing import guess_operator
from diagnum.differential.operators import in_derivatives, transposed
from diagnum.reading import read_problem
from diagnum.series.orders import expand_plan

T = fmpq_poly([0, 1])
QUESTION = Question(read_problem("1/(1-x)").function, (1,), ("x",))


def whole(polynomials):
    polynomials = [fmpq_poly(part) for part in polynomials]
    scale = fmpq(1).q
    for part in polynomials:
        scale = scale.lcm(part.denom())
    return tuple((part * scale).numer() for part in polynomials)


def equation(coefficients, term):
    return DifferentialEquation(whole(coefficients), lambda count: [fmpq(term(n)) for n in range(count)], ())


def fitted(term, count=60):
    """The least equation of a sequence that is known to have a small one."""
    return equation(in_derivatives(guess_operator([fmpq(term(n)) for n in range(count)], 10)), term)


def binomial_series(exponent, rate=1):
    """The terms of (1 - rate·t)^exponent."""
    known = [fmpq(1)]

    def term(n):
        while len(known) <= n:
            known.append(known[-1] * (len(known) - 1 - fmpq(exponent)) / len(known) * rate)
        return known[n]

    return term


def hypergeometric(upper, lower):
    def term(n):
        value = fmpq(1)
        for k in range(n):
            for a in upper:
                value *= a + k
            for b in [*lower, 1]:
                value /= b + k
        return value

    left, right = T, fmpq_poly([-1])
    for b in lower:
        left *= T + b - 1
    for a in upper:
        right *= T + a
    return equation(in_derivatives(transposed(list(map(fmpz_poly, whole([left, right]))))), term)


def part_of(found, witnesses=()):
    return part_from(QUESTION, found, witnesses)


def expansion(found, digits=30, orders=1, witnesses=()):
    return expand_plan(part_of(found, witnesses), digits, orders, 1)


def rational(fraction):
    return fmpq(fraction.numerator, fraction.denominator)


def scaled_error(result, n, exact):
    """The error at n, in units of the claimed error term."""
    size = arb(n)
    total = sum(t.coefficient * t.base**n * size ** rational(t.power) * size.log() ** t.log_power for t in result.terms)
    unit = result.growth**n * size ** rational(result.error_power or 0) * size.log() ** result.error_log_power
    return abs(total - exact) / unit
