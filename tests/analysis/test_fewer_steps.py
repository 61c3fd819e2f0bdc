"""Reductions and routes that spare a long search, against the search itself and against exact coefficients."""

from fractions import Fraction
from random import Random

import pytest
from flint import acb
from oracle import checked, differences, exact_coefficients

import diagnum
from diagnum.algebra.factoring import factored
from diagnum.algebra.polynomials import ring
from diagnum.extraction.diagonal import diagonal_coefficients
from diagnum.problem import bare_problem
from diagnum.reading import read_problem
from diagnum.reductions import written_sums
from diagnum.reductions.linear_forms import with_forms_merged
from diagnum.reductions.partial_fractions import as_a_sum_of_strangers

SHAPES = [
    "(1+u*{S})/(1-{S}-u-v+3*u*v+{S}^2)",
    "exp({T})/(1-{S}*{T}-{S}-2*{T})",
    "1/((1-{S}-u)*(1+2*{S}-v))",
    "(1+x^2)/(1-{S}-{T})",
    "sqrt(1-{S}-{T})*(1+y*u)",
]


@pytest.mark.parametrize("seed", range(15))
def test_merged_forms_keep_the_coefficients(seed):
    random = Random(seed)
    weights = [random.choice(["1", "2", "(-3)", "(1/2)"]) for _ in range(5)]
    function = SHAPES[seed % 5].format(S="({}*x+{}*y+{}*z)".format(*weights), T="({3}*u+{4}*v)".format(*weights))
    direction = [random.randint(1, 2) for _ in range(5)]
    parts = with_forms_merged(read_problem(function, direction).question()).simpler.parts
    product = [1] * 3
    for part in parts:
        product = [a * b for a, b in zip(product, diagonal_coefficients(bare_problem(part), 3), strict=True)]
    assert product == exact_coefficients(function, direction, 3) and parts[0].dimension < 5


@pytest.mark.parametrize(
    "function", ["1/(1-x-y)", "1/(1-x-y+x*y)", "(1+x)/(1-x-y)", "(1+x+2*y)/(1-x-y)", "exp(x)/(1-x-y)", "1/(1-x^2-y^2)"]
)
def test_variables_that_differ_anywhere_are_not_merged(function):
    assert with_forms_merged(read_problem(function).question()) is None


def test_complex_points_in_many_variables_are_proved():
    assert checked("1/(1-Sum_{i=1..9} x_i+5*x_1*x_2)", count=30).status == "proved"
    assert not diagnum.asymptotics("(x_1-x_2)/(1-Sum_{i=1..200} x_i)").terms


def test_a_long_sum_of_fractions_with_one_growth():
    """Each summand has the diagonal binomial(2n, n)."""
    ours = diagnum.asymptotics("Sum_{i=1..30} 1/(1-i*x-y/i)", terms=2)
    assert ours.method == "points" and not differences(ours, diagnum.asymptotics("30/(1-x-y)", terms=2))


@pytest.mark.parametrize("extra", ["1/(1-x-y)^2", "x/((1-x-y)*(1-7*x))", "1/(2-2*(x+y)^2)"])
def test_fractions_that_share_a_factor_stay_together(extra):
    assert as_a_sum_of_strangers(read_problem(f"{extra}+Sum_{{i=1..6}} 1/(1-i*x-y)").question()) is None


@pytest.mark.parametrize(
    ("function", "step"),
    [
        ("1/(1-y*(1+x+2*x^4+2*x^6+x^7-x^8-x^9+2*x^10-x^11))", 5),
        ("(1+x*y)/((3-x)*(1-y*(1+x+2*x^4+2*x^6+x^7-x^8-x^9+2*x^10-x^11))^2)", 5),
        ("(x+x^2)/(1-y*(1+x^2+2*x^8+2*x^12+x^14-x^16-x^18+2*x^20-x^22))", 10),
    ],
)
def test_powers_of_a_long_polynomial_go_through_saddles_that_are_not_minimal(function, step):
    answer = checked(function, (step, 1), count=120)
    assert answer.status == "proved" and "closed path" in " ".join(answer.proof)


def test_many_terms_of_an_algebraic_function_come_from_its_equation():
    ours, theirs = (diagnum.asymptotics("1/sqrt(1-x-y-z)", terms=terms) for terms in (14, 3))
    assert ours.method == "recurrence" and ours.points and not differences(ours, theirs)
    assert ours.terms[-1].power == Fraction(-29, 2)


def test_a_lone_variable_shows_that_there_is_no_factor():
    names = ring(32).gens()
    for polynomial in (2 - 4 * sum(names) + 6 * names[0] * names[1], (1 - sum(names[1:])) * (1 + names[0])):
        unit, parts = factored(polynomial)
        assert (unit, sorted(map(str, parts))) == (polynomial.factor()[0], sorted(map(str, polynomial.factor()[1])))


def test_merged_variables_are_not_given_coordinates_that_they_do_not_have():
    """The critical point has each variable equal to log(2)/52."""
    points = diagnum.asymptotics("1/(2-exp(Sum_{i=1..52} x_i))").points
    values = {name: value for point in points for name, value in zip(point.variables, point.coordinates, strict=True)}
    assert "x1" not in values and (values["x1/s"] * values["s"]).overlaps(acb(2).log() / 52)


def test_the_equation_proves_the_closed_form_of_a_constant_from_a_contour():
    """The saddle has x⁵ = 1, so the terms are about binomial(2n, n)/4."""
    answer = diagnum.asymptotics("1/((1+3*x^5)*(1-y*(1+x^5)^2))", (5, 1), exact=True)
    form = answer.to_dict()["exact"]["constants"][0]["form"]
    assert "closed path" in " ".join(answer.proof) and (form["status"], form["radicals"]) == ("proved", "1/4")


@pytest.mark.parametrize("seed", range(6))
def test_fractions_with_poles_apart_are_taken_one_by_one(seed, monkeypatch):
    random = Random(seed)
    function = "+".join(f"({random.randint(1, 9)}-x)/(1{random.choice('+-')}{k}*x+x^{k})" for k in range(2, 8))
    whole = diagnum.asymptotics(function)
    monkeypatch.setattr(written_sums, "_MANY", 2)
    monkeypatch.setattr(written_sums, "_HIGH_DEGREE", 10)
    split = checked(function, terms=1)
    assert split.status == "proved" and split.reductions != whole.reductions and not differences(split, whole)
    cancelling = f"{function}+1/((1-9*x)*(1-x))-9/8/(1-9*x)"
    assert not written_sums.as_a_sum_with_poles_apart(read_problem(cancelling).question())


def test_a_long_sum_warns_of_the_summand_that_comes_close():
    """The last one has its pole at 1/2 + 2⁻¹²², and the one before at 1/2 + 2⁻¹²¹."""
    answer = diagnum.asymptotics("Sum_{k=1..120} x^k/(1-2*x+x^(k+1))")
    assert answer.reductions and abs(answer.terms[0].coefficient * 2**120 - 1) < 1e-12
    assert "smaller by only 3.8e-37" in answer.notes[0]


def test_a_long_sum_stays_whole_if_its_leading_terms_cancel(monkeypatch):
    """The last denominator is (1 - 3x)·(1 + 2x⁷⁰⁰ + x⁷⁰¹), and too long to factor. What is left is Σ 2^(n/k), k | n."""
    monkeypatch.setattr(written_sums, "_MANY", 2)
    monkeypatch.setattr(written_sums, "_HIGH_DEGREE", 10)
    hidden = "(1+2*x^700+x^701)/(1-3*x+2*x^700-5*x^701-3*x^702)"
    answer = diagnum.asymptotics(f"(Sum_{{k=1..3}} 1/(1-2*x^k))+1/(1-3*x)-{hidden}")
    assert answer.status == "proved" and answer.growth.overlaps(2) and answer.terms[0].coefficient.overlaps(1)
    assert not answer.reductions


def test_a_long_sum_keeps_its_zero_classes():
    found = diagnum.asymptotics("Sum_{k=1..80} 1/(1-2*x^(2*k))").to_dict()
    assert (found["period"], found["zero_classes"]) == (2, [1])
