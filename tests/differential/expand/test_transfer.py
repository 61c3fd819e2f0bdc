"""Expansions against closed forms: powers, logarithms, connection formulas, periods and labels."""

from fractions import Fraction
from math import comb

import pytest
from equations import T, binomial_series, equation, expansion, fitted, hypergeometric, part_of, scaled_error
from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import holds

from diagnum.differential.expand import frobenius
from diagnum.differential.expand.classes import most_leading_zeros
from diagnum.errors import Refusal
from diagnum.numbers.precision import working_precision
from diagnum.numbers.roots import name_of_root


@pytest.fixture(autouse=True)
def precise_references():
    with working_precision(500):
        yield


def by_size(result):
    return {(term.power, term.log_power): term.coefficient for term in result.terms}


def assert_terms(result, expected):
    found = by_size(result)
    assert set(found) == set(expected)
    assert all(holds(found[size], value, 30) for size, value in expected.items())


def harmonic(n):
    return sum((fmpq(1, k) for k in range(1, n + 1)), fmpq())


def test_central_binomial_coefficients():
    result = expansion(equation([-2, 1 - 4 * T], lambda n: comb(2 * n, n)), orders=4)
    stirling = [1, fmpq(-1, 8), fmpq(1, 128), fmpq(5, 1024)]
    assert_terms(result, {(Fraction(-1, 2) - k, 0): c / arb.pi().sqrt() for k, c in enumerate(stirling)})
    assert result.error_power == Fraction(-9, 2) and result.growth == 4


def test_harmonic_numbers_have_a_logarithm_and_no_odd_power_after_the_first():
    result = expansion(fitted(harmonic), orders=5)
    expected = {(0, 1): 1, (0, 0): arb.const_euler(), (-1, 0): fmpq(1, 2), (-2, 0): fmpq(-1, 12), (-4, 0): fmpq(1, 120)}
    assert_terms(result, expected)
    assert (result.error_power, result.error_log_power) == (-6, 0)


def test_a_cubed_logarithm():
    """log³(1/(1 - t))/6 has the terms (H² - Σ 1/k²)/(2n), with sums to n - 1."""

    def term(n):
        return n and (harmonic(n - 1) ** 2 - sum(fmpq(1, k * k) for k in range(1, n))) / (2 * n)

    result, euler = expansion(fitted(term)), arb.const_euler()
    assert_terms(result, {(-1, 2): fmpq(1, 2), (-1, 1): euler, (-1, 0): (euler**2 - arb.pi() ** 2 / 6) / 2})
    assert (result.error_power, result.error_log_power) == (-2, 1)


def test_poles_alone_leave_no_error_term():
    result = expansion(fitted(lambda n: (n * n - 7) * 3**n + comb(2 * n, n) * fmpq(1, 2) ** n), orders=5)
    assert [term.power for term in result.terms] == [2, 0]
    assert holds(by_size(result)[0, 0], -7, 30) and result.error_power is None


def test_the_error_of_a_pole_is_the_logarithm_behind_it():
    result = expansion(fitted(lambda n: 1 + fmpq(1, (n + 1) * (n + 2) * (n + 3) * (n + 4))))
    assert_terms(result, {(0, 0): 1})
    assert (result.error_power, result.error_log_power) == (-4, 0)


PARAMETER = st.builds(fmpq, st.integers(1, 30), st.sampled_from([1, 2, 3, 4, 6]))


@settings(max_examples=25)
@given(st.lists(st.tuples(PARAMETER, PARAMETER), min_size=1, max_size=3), PARAMETER)
def test_hypergeometric_connection_constants(pairs, extra):
    """The terms are ratios of Γ, so the constant is one too, whether or not the exponents at 1 resonate."""
    upper, lower = [extra, *(a for a, _ in pairs)], [b for _, b in pairs]
    constant, power = arb(1), sum(upper) - sum(lower) - 1
    for sign, parameters in ((-1, upper), (1, lower)):
        for parameter in parameters:
            constant *= arb.gamma_fmpq(parameter) ** sign
    found = by_size(expansion(hypergeometric(upper, lower)))
    assert holds(found.pop((Fraction(int(power.p), int(power.q)), 0)), constant, 30)
    assert all(coefficient.contains(0) for coefficient in found.values())


@pytest.mark.parametrize("small_field_bits", [0, 4000])
def test_resonance_at_a_cubic_point_with_and_without_division(small_field_bits, monkeypatch):
    """(1 - log f)/f³ + 1/(1 + t/9), where the exponents -3, -3 and 0 differ by whole numbers."""
    monkeypatch.setattr(frobenius, "_SMALL_FIELD_BITS", small_field_bits)
    cubic, length = 1 - T - 2 * T**3, 420
    inverse = fmpq_poly([1])
    for _ in range(9):
        inverse = inverse.mul_low(2 - inverse * cubic, length)
    series = inverse.pow_trunc(3, length).mul_low(1 - (cubic.derivative() * inverse).integral(), length)

    def term(n):
        return series[n] + fmpq(-1, 9) ** n

    result = expansion(fitted(term, 120), orders=6)
    root = next(root.real for root, _ in cubic.complex_roots() if root.imag.is_zero())
    assert holds(by_size(result)[2, 1], 1 / (2 * (root + 6 * root**3) ** 3), 30)
    assert (result.error_power, result.error_log_power) == (-4, 0)
    assert 0.9 < scaled_error(result, 200, term(200)) / scaled_error(result, 400, term(400)) < 1.1


def test_powers_that_fall_by_thirds():
    first, second = binomial_series(fmpq(-1, 3)), binomial_series(fmpq(-2, 3))
    result = expansion(fitted(lambda n: first(n) + 5 * second(n)), orders=2)
    expected = {
        (Fraction(-1, 3), 0): 5 / arb.gamma_fmpq(fmpq(2, 3)),
        (Fraction(-2, 3), 0): 1 / arb.gamma_fmpq(fmpq(1, 3)),
    }
    assert_terms(result, expected)
    assert result.error_power == Fraction(-4, 3)


@pytest.mark.parametrize("shift, period, rate", [(0, 2, 1), (1, 2, -1), (2, 3, 2), (3, 4, -3)])
def test_a_series_in_a_power_of_t(shift, period, rate):
    def term(n):
        return harmonic(n // period) * rate ** (n // period) if n % period == shift else 0

    found = fitted(term, 90)
    assert part_of(found).series.period == period
    assert part_of(found).zero_classes() == (period, set(range(period)) - {shift})
    result = expansion(found, orders=3)
    assert len({term.modulus_class for term in result.terms}) == 1 and None not in {term.turn for term in result.terms}
    assert all(scaled_error(result, n, term(n)) < 20 for n in range(900, 900 + 2 * period))


def test_a_zero_class_that_the_operator_does_not_show():
    root = binomial_series(fmpq(-1, 2))
    part = part_of(fitted(lambda n: root(n // 3) * [1, 2, 0][n % 3]))
    assert part.series.period == 1 and part.zero_classes() == (3, {2})


def test_a_class_with_one_early_term_is_not_cut_into_smaller_ones():
    root = binomial_series(fmpq(-1, 2))
    assert part_of(fitted(lambda n: root(n // 2) if n % 2 else int(n == 0))).zero_classes() == (1, set())


def test_a_class_that_is_zero_only_at_first_is_not_called_zero():
    """(1 + t^41)/√(1 - t²) has no odd power before the 41st."""
    root, numerator = binomial_series(fmpq(-1, 2)), 1 + T**41
    coefficients = [-(numerator.derivative() * (1 - T * T) + T * numerator), numerator * (1 - T * T)]
    found = equation(coefficients, lambda n: root(n // 2) if n % 2 == 0 else n >= 41 and root((n - 41) // 2))
    assert part_of(found).zero_classes() == (1, set()) and most_leading_zeros(part_of(found).series, 2) >= 41


def test_polynomials_are_zero_for_large_n():
    assert part_of(equation([1], lambda n: 0)).is_zero()
    assert part_of(equation([-50, 1 + T], lambda n: comb(50, n))).is_zero()
    assert part_of(equation([0, -1, 1 - T], lambda n: int(n == 0))).is_zero()
    assert not part_of(equation([0, -1, 1 - T], lambda n: fmpq(1, n or 1))).is_zero()


def power_of(polynomial):
    exponent = fmpq(-1, 2)
    return equation([-polynomial.derivative() * exponent, polynomial], lambda n: [1, polynomial[1] * exponent][n])


def test_equal_moduli_are_proved_equal_and_close_ones_apart():
    circle = 1 - 6 * T + 25 * T * T
    tied = expansion(power_of(circle * (1 + 5 * T) * (1 + 25 * T * T)))
    assert len(tied.terms) == 5 and not tied.has_unproved_ties
    assert {term.turn for term in tied.terms} == {None, Fraction(1, 2), Fraction(1, 4), Fraction(3, 4)}
    (term,) = expansion(power_of(circle * (1 + (5 + fmpq(1, 10**150)) * T))).terms
    assert term.base.imag.is_zero() and term.coefficient.imag.is_zero() and term.base.real < 0


def test_bases_are_labelled_by_their_names():
    (real,) = part_of(power_of(1 - 6 * T + T * T)).waves(1, True).bases
    assert real.moduli == (name_of_root(fmpz_poly([1, -6, 1]), acb(3 + arb(8).sqrt())),)
    name = name_of_root(fmpz_poly([25, -6, 1]), acb(3, 4))
    bases = part_of(power_of(1 - 6 * T + 25 * T * T)).waves(1, True).bases
    assert {(base.phases, base.value().imag > 0) for base in bases} == {(((name, 1),), True), (((name, -1),), False)}


@pytest.mark.parametrize(
    "coefficients, first, words",
    [
        ([-1, (1 - T) ** 2], [1, 1], "t = 1, which is an irregular"),
        ([1, 3 * T - 1, T * T * (1 - T)], [1, 1], "irregular singular point at t = 0"),
        ([-1, 1 - 2 * T * T], [1, 1], "not rational"),
        ([-1, 1], [1, 1], "no singularity"),
        ([-2, 1 - 4 * T], [1, 3], "fails on the first exact terms"),
    ],
)
def test_refusals(coefficients, first, words):
    with pytest.raises(Refusal, match=words):
        part_of(equation(coefficients, first.__getitem__))


def test_an_irregular_point_further_out_does_no_harm():
    """exp(t/(1 - t))/(1 - 2t) has the residue e."""
    found = equation([-(1 - 2 * T) - 2 * (1 - T) ** 2, (1 - T) ** 2 * (1 - 2 * T)], [1, 3].__getitem__)
    assert_terms(expansion(found), {(0, 0): arb(1).exp()})
