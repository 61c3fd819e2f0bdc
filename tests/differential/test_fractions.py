"""Diagonals that are rational functions with a known denominator, against exact coefficients."""

from random import Random

import pytest
from flint import fmpq
from oracle import differences, exact_coefficients

import diagnum
from diagnum.analysis.step_kinds import by_counting_points
from diagnum.differential import certify, fractions
from diagnum.differential.derive import proved_equation
from diagnum.differential.effort import Effort
from diagnum.differential.operators import series_of
from diagnum.differential.powers import integrands_of
from diagnum.differential.prove.binomials import rational_bound
from diagnum.differential.prove.sections import section_bound
from diagnum.reading import read_problem


def question(function, direction=None):
    return read_problem(function, direction).question()


def clears(bound, function, direction):
    count = bound.length + 20
    return len(series_of(exact_coefficients(function, direction, count)).mul_low(bound.denominator, count))


def binomials(random):
    exponents = [(1, 0), (0, 1), *((random.randint(0, 3), random.randint(1, 2)) for _ in range(random.randint(2, 4)))]
    below = "*".join(f"(1{random.choice('--+')}x^{i}*y^{j})^{random.choice([1, 1, 2])}" for i, j in exponents)
    return f"(2+x^{random.randint(0, 9)}*y^{random.randint(0, 4)})/({below})", (random.randint(1, 2), 1)


@pytest.mark.parametrize("seed", range(25))
def test_counting_the_rays_still_clears_the_series(seed):
    function, direction = binomials(Random(seed))
    bound = rational_bound(integrands_of(question(function, direction))[0], Effort(5))
    assert clears(bound, function, direction) <= bound.length


@pytest.mark.parametrize("seed", range(6))
def test_the_fraction_has_the_asymptotics_that_the_equation_gives(seed, monkeypatch):
    monkeypatch.setattr(fractions, "_HIGH_DEGREE", 0)
    function, direction = binomials(Random(seed))
    ours, theirs = (diagnum.asymptotics(function, direction, terms=2, method=way) for way in ("auto", "recurrence"))
    assert by_counting_points(question(function, direction))
    assert ours.status == "proved" and not differences(ours, theirs)


def test_partitions_in_a_box():
    """The central coefficients of the Gaussian binomial: an Eulerian number's share of the cube, over 12!."""
    answer = diagnum.asymptotics("1/Product_{i=0..12} (1-x^i*y)", (6, 1))
    (term,) = answer.terms
    assert answer.status == "proved" and term.power == 11
    assert (term.coefficient * (39916800 * 479001600)).contains(15724248)


@pytest.mark.parametrize(
    "function", ["1/((1-x-y)*(1-x^7*y)*(1-y^9))", "1/((1-x^30)*(1-y^31)*(1-x*y-x^2*y^2))", "1/((1-x^30*y)*(1-y))"]
)
def test_other_factors_count_no_lattice_points(function):
    assert by_counting_points(question(function)) is None


@pytest.mark.parametrize("seed", range(20))
def test_every_kth_term_of_a_fraction(seed, monkeypatch):
    random = Random(seed)
    factors = [f"(1{random.randint(-3, 3):+}*x{random.choice([-2, -1, 1]):+}/2*x^{random.randint(2, 3)})", "(1+x^2)"]
    below = "*".join(f"{factor}^{random.randint(1, 2)}" for factor in factors)
    function, step = f"(3+x^{random.choice([1, 7, 8, 21, 40])})/({below})", (random.randint(13, 16),)
    asked = question(function, step)
    bound = section_bound(integrands_of(asked)[0], Effort(5))
    assert clears(bound, function, step) <= bound.length
    assert proved_equation(asked).terms(25) == exact_coefficients(function, step, 25)


def test_a_section_has_the_operator_of_its_certificate(monkeypatch):
    asked = question("(1+x^20)/(1-x-x^2)", (14,))
    direct = proved_equation(asked)
    monkeypatch.setattr(certify, "fraction_of", lambda *_: None)
    assert proved_equation(asked).coefficients == direct.coefficients and proved_equation(asked).proof != direct.proof


def test_a_long_step_through_the_fibonacci_numbers():
    """Binet's formula: the constant is φ/√5, a root of 5c² - 5c + 1."""
    answer = diagnum.asymptotics("1/(1-x-x^2)", (5000,), method="recurrence")
    constant = answer.terms[0].coefficient.real
    assert answer.status == "proved" and (5 * constant**2 - 5 * constant + 1).contains(0) and constant > fmpq(1, 2)


@pytest.mark.parametrize("seed", range(20))
def test_poles_with_the_same_power(seed):
    random = Random(seed)
    pool = ["1-x^12", "1+x^5", "1-2*x", "1+2*x", "1-4*x^2", "1+2*x+4*x^2", "1-3*x^4", "1-x^3-x^6", "1+x+x^2"]
    below = "*".join(f"({factor})^{random.randint(1, 3)}" for factor in random.sample(pool, 3))
    function, step = f"(3+x^{random.choice([1, 7, 50])})/({below})", (random.choice([14, 15, 16, 18, 24]),)
    bound = section_bound(integrands_of(question(function, step))[0], Effort(5))
    assert clears(bound, function, step) <= bound.length


def test_roots_of_unity_that_cancel_along_a_long_step():
    answer = diagnum.asymptotics("1/(1-x^700)-1/(1-x)+1/(1-x/2)", (700,))
    (term,) = answer.terms
    assert answer.status == "proved" and (term.base * 2**700).contains(1) and term.coefficient.contains(1)
