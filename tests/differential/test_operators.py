"""The algebra of operators and recurrences, and the proofs of smaller ones from larger ones."""

from math import comb, factorial

import pytest
from flint import fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from diagnum.differential.effort import Effort
from diagnum.differential.find.guessing import guess_operator
from diagnum.differential.least import least_equation, short_recurrence
from diagnum.differential.operators import (
    ONE,
    after_theta,
    annihilates,
    from_derivatives,
    in_derivatives,
    inflated,
    normalised,
    remainder,
)
from diagnum.differential.prove.certificates import system_of_sum
from diagnum.differential.prove.closure import product, section
from diagnum.differential.prove.elimination import first_dependence
from diagnum.differential.prove.factors import constant_recurrence, is_annihilated_by_factor, shorter_recurrence
from diagnum.differential.recurrences import Recurrence


def polynomials(*parts):
    return tuple(fmpz_poly(list(part)) for part in parts)


def terms_of(formula):
    return lambda count: [fmpq(formula(n)) for n in range(count)]


def holds(recurrence, terms, count=60):
    known = terms(count + recurrence.order)
    return all(recurrence.holds_at(n, known) for n in range(recurrence.valid_from, count))


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def central(n):
    return comb(2 * n, n)


# Apéry's equation for ζ(3): θ³ - t·(2θ + 1)·(17θ² + 17θ + 5) + t²·(θ + 1)³.
APERY = polynomials([0, -5, 1], [0, -27, 3], [0, -51, 3], [1, -34, 1])
CENTRAL = polynomials([0, 2], [-1, 4])
small_operators = st.lists(st.lists(st.integers(-4, 4), max_size=4), min_size=2, max_size=4).filter(
    lambda p: any(p[-1])
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(small_operators)
def test_the_three_forms_of_an_operator_convert_both_ways(parts):
    operator = normalised(polynomials(*parts))
    assert from_derivatives(in_derivatives(operator)) == operator
    assert Recurrence.of(operator).operator() == operator
    assert not remainder(after_theta(after_theta(operator)), operator)


def test_aperys_equation_in_derivatives():
    assert in_derivatives(APERY) == polynomials([-5, 1], [1, -112, 7], [0, 3, -153, 6], [0, 0, 1, -34, 1])


def test_an_inflated_operator_annihilates_the_spread_series():
    assert annihilates(inflated(APERY, 3), terms_of(lambda n: 0 if n % 3 else apery(n // 3))(40))
    assert not annihilates(inflated(APERY, 3), terms_of(apery)(40))


@pytest.mark.parametrize("index", [0, 1, 2, 3, 17, 18, 300])
def test_a_far_term_is_the_sum_that_defines_it(index):
    assert Recurrence.of(APERY).far_term(terms_of(apery), index) == apery(index)


def test_a_far_term_past_many_halvings_and_with_fractions():
    assert Recurrence.of(CENTRAL).far_term(terms_of(central), 9001) == central(9001)
    exponential = Recurrence.of(polynomials([0, -1], [1]))
    assert exponential.far_term(lambda count: [fmpq(1, 3)][:count], 200) == fmpq(1, 3 * factorial(200))


@pytest.mark.parametrize("index", [0, 2, 5, 6, 8, 9, 299, 300, 301])
def test_a_far_term_from_its_own_residue_class(index):
    def term(n):
        return 11 if n < 4 else apery(n // 3) * (n % 3 == 0)

    spread = Recurrence(Recurrence.of(inflated(APERY, 3)).coefficients, 4)
    recurrence, terms, place = spread.thinned(terms_of(term), index)
    assert recurrence.order == 2 and recurrence.far_term(terms, place) == term(index)


def test_unrolling_asks_for_the_terms_that_the_recurrence_leaves_open():
    late = terms_of(lambda n: 2 + 5 * (n == 7))  # (n - 6)·(n - 7)·(a(n + 1) - a(n)) = 0
    recurrence = Recurrence(polynomials([-42, 13, -1], [42, -13, 1]), 0)
    assert recurrence.unrolled(late)(20) == late(20)
    assert recurrence.far_term(late, 50) == 2


def test_guessing_finds_apery_and_nothing_in_the_primes():
    assert guess_operator(terms_of(apery)(30), 10) == APERY
    assert guess_operator([fmpq(p) for p in range(2, 400) if all(p % q for q in range(2, p))], 10) is None


@pytest.mark.parametrize("digits", [5, 20, 40, 150])
def test_guessing_is_not_misled_by_one_long_constant(digits):
    terms = terms_of(lambda n: central(n) * (1 + (-1 - fmpq(1, 10**digits)) ** n))(60)
    assert annihilates(guess_operator(terms, 10), terms)


def test_the_least_operator_is_recovered_from_a_multiple():
    larger = normalised([a + 3 * b for a, b in zip(after_theta(APERY), [*APERY, 0], strict=True)])
    assert least_equation(larger, terms_of(apery), []).coefficients == in_derivatives(APERY)
    assert least_equation(larger, terms_of(lambda n: 0), []).coefficients == ONE


def test_the_least_operator_is_found_behind_one_of_a_lower_degree():
    """Every third term of √(1 - t - t²) + 1/(1 - t - t²). The root's three sections and the fraction make order 4."""
    root, fraction = polynomials([0, 1, 2], [2, -2, -2]), polynomials([0, -1, -2], [1, -1, -1])
    parts = [Recurrence.of(operator).unrolled(terms_of(lambda _: 1)) for operator in (root, fraction)]

    def terms(count):
        return [a + b for a, b in zip(*(part(3 * count)[::3] for part in parts), strict=True)]

    both = first_dependence(system_of_sum([root, fraction]).rows(Effort(5)), Effort(5))
    least = least_equation(section(Recurrence.of(both), 3, Effort(5)).operator(), terms, [])
    assert len(least.coefficients) - 1 == 4 and least.terms(80) == terms(80)


def test_an_operator_that_is_no_right_factor_is_rejected():
    assert not is_annihilated_by_factor(CENTRAL, APERY, terms_of(apery))


def test_a_right_factor_that_fails_only_at_a_late_free_index_is_rejected():
    larger, theta = polynomials([0], [-50], [1]), polynomials([0], [1])  # (θ - 50)·θ has the solutions 1 and t^50
    late = terms_of(lambda n: int(n in (0, 50)))
    assert not is_annihilated_by_factor(theta, larger, late)
    assert is_annihilated_by_factor(theta, larger, terms_of(lambda n: int(n == 0)))
    assert least_equation(larger, late, []).terms(60) == late(60)


def test_a_series_that_starts_late_is_not_taken_for_zero():
    assert least_equation(polynomials([-50], [1]), terms_of(lambda n: int(n == 50)), []).coefficients != ONE


def test_a_denominator_must_make_the_series_a_polynomial():
    operator, counting = polynomials([0, 2], [-1, 1]), terms_of(lambda n: n + 1)  # 1/(1 - t)²
    assert constant_recurrence(fmpz_poly([1, -2, 1]), operator, counting) == Recurrence(polynomials([1], [-2], [1]), -1)
    assert constant_recurrence(fmpz_poly([1, -1]), operator, counting) is None
    assert constant_recurrence(fmpz_poly([1, -2, 2]), operator, counting) is None
    assert constant_recurrence(fmpz_poly([1, -4]), CENTRAL, terms_of(central)) is None


def test_a_shorter_recurrence_must_divide_and_fit():
    both, doubling = Recurrence(polynomials([6], [-5], [1]), 0), polynomials([-2], [1])
    assert shorter_recurrence(doubling, both, terms_of(lambda n: 2**n)) == Recurrence(doubling, 0)
    assert shorter_recurrence(doubling, both, terms_of(lambda n: 2**n + 3**n)) is None
    # 1, 4 begins both 4^n and this solution.
    assert shorter_recurrence(polynomials([-4], [1]), both, terms_of(lambda n: 2 * 3**n - 2**n)) is None


def test_a_shorter_recurrence_that_breaks_at_a_root_of_the_leading_coefficient_is_rejected():
    longer = Recurrence(polynomials([30, -1], [-30, 1]), 0)  # the terms are constant, but for one jump
    jump = terms_of(lambda n: int(n > 30))
    assert holds(longer, jump)
    assert shorter_recurrence(ONE, longer, jump) is None
    assert short_recurrence(longer, jump) == Recurrence(polynomials([-1], [1]), 31)


def test_the_operator_of_a_sum_annihilates_each_combination_and_nothing_near():
    operator = first_dependence(system_of_sum([APERY, ONE, CENTRAL]).rows(Effort(5)), Effort(5))
    assert len(operator) == 5 and annihilates(operator, terms_of(lambda n: apery(n) - 7 * central(n))(40))
    assert not annihilates(operator, terms_of(lambda n: apery(n) + central(n + 1))(40))


def test_products_and_sections_of_recurrences():
    left, right = Recurrence.of(APERY), Recurrence.of(CENTRAL)
    assert holds(product(left, right, Effort(5)), terms_of(lambda n: apery(n) * central(n)))
    assert holds(section(left, 3, Effort(5)), terms_of(lambda n: apery(3 * n)), 20)


def test_closure_starts_past_the_roots_of_the_leading_coefficients():
    stepping, jump = Recurrence(polynomials([30, -1], [-30, 1]), 0), lambda n: 1 + (n > 30)
    assert holds(product(stepping, Recurrence.of(CENTRAL), Effort(5)), terms_of(lambda n: jump(n) * central(n)))
    assert holds(section(stepping, 4, Effort(5)), terms_of(lambda n: jump(4 * n)))
