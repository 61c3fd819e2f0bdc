"""One or two functions of each kind, end to end, against exact coefficients."""

import random
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import checked, disagreement, exact_coefficients
from random_functions import KINDS, draw
from shorthand import holds

from diagnum import InputError, Refusal, asymptotics

BLOCKS = "(1-T+T^{b})/(1-T-(Product_{{i=1..{d}}} (1+x_i)-1-T)*(1-T+T^{b}))".replace("T", "(Product_{{i=1..{d}}} x_i)")


@pytest.mark.parametrize(
    ("function", "direction", "step"),
    [
        ("1/(1-x/(1-x)-y/(1-y))", (2, 1), "series P ≥ 0."),
        ("1/(1+x/(1+x)-y/(1-y))", (1, 1), "change of signs"),
        ("1/(1-2*x-2*y+3*x*y)", (1, 1), "division by a factor"),
        ("1/(1+x^2+y^3)", (1, 1), "rotating"),
        (BLOCKS.format(d=2, b=3), (1, 2), "division by a factor"),
        ("1/(1-y*(1+x-x^2))", (1, 1), "Branch and bound"),
        ("1/((1-x-y)*(20-x-40*y)-1)", (1, 1), "division by a factor"),
        ("(1+x)/((1-y*(1+x-x^2))*(1+y*(1+x-x^2)))", (1, 1), "Branch and bound"),
        ("1/((1-x-y+x^2/20+y^2/20)*(1-3*x-y/8))", (1, 1), "real point where 2 factors cross"),
        ("1/(1-x-y+3*x*y)", (2, 1), "reflection"),
        ("1/(1-x^2-y^2+2*x^2*y^2)", (2, 2), "reflection"),
        ("1/((1-x/3-2*y/3)^2*(1-2*x/3-y/3)^3)", (1, 1), "cross there transversally"),
        ("1/((1-x+x^2)*(1-x)^2*(1+x^3))", (1,), "Every root"),
        ("(1+x)/(1-x+2*x^2)^2", (3,), "Every root"),
    ],
)
def test_each_route(function, direction, step):
    answer = checked(function, direction, count=120)
    assert answer.status == "proved" and step in " ".join(answer.proof)


@pytest.mark.parametrize(
    ("function", "direction", "reduction"),
    [
        ("1/(1-x-y-z)", (1, 0, 2), "direction is 0 in y"),
        ("(1+x+3*y*z)/(1-x-y*z-x*y*z)", (1, 1, 1), "span only 2 of 3"),
        ("(1+y^3+y)/(1-x-x*y-2*x^2*y)^2", (1, 1), "on a face"),
        ("(1+u*x)/((1-x-y)*(1-v*(1+u-u^2)))", (1, 1, 1, 1), "separate variables"),
        ("1/((1-y*(1+x-x^2))*(1-v*(1+u-u^2)))", (1, 1, 1, 1), "separate variables"),
        ("1/(1-x-y)+1/(1-5*x*y)", (1, 1), "partial fractions"),
        ("1/(1-x-y)-1/(1-2*x-y/2)+x/(1-x-y)", (1, 1), "partial fractions"),
        ("1/((3-2*x-y)*(3-x-2*y)*(5-3*x-2*y))", (1, 1), "partial fractions"),
    ],
)
def test_each_reduction(function, direction, reduction):
    answer = checked(function, direction, count=60 if len(direction) < 4 else 30)
    assert answer.status == "proved" and answer.terms and reduction in " ".join(answer.reductions)


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/(1-x*y-x^2*y)", (1, 2)),
        ("(1+x)^9*y^3", (1, 1)),
        ("y/(1-x)", (1, 1)),
        ("x/(1-x^2-y^2)", (1, 1)),
        ("(2*x-y)^3/(1-2*x-y)", (1, 1)),
        ("1+x/(1-2*x^2)", (2,)),
        ("x/((1+6*x)*(1-6*x))", (2,)),
        ("1/(1-3*y)-(1+y^2)/(1+2*x)", (2, 1)),
        ("(x-y)^4/((1-x)*(1-y))", (1, 1)),
    ],
)
def test_diagonals_that_end_in_zeros(function, direction):
    answer = checked(function, direction, count=30)
    assert (answer.status, answer.terms, answer.growth) == ("proved", (), 0) and answer.reductions


def test_a_crossing_beside_factors_that_touch_the_torus_elsewhere(precise):
    answer = checked("(1+x)*(1-x*y^2+x^2)/((1-z*(1+x^2+x*y^2))*(1-y)*(1+x^2))", count=40)
    assert holds(answer.terms[0].coefficient, (3 / arb.pi()).sqrt() / 2) and answer.points[0].pole_orders == (1, 1)


@pytest.mark.parametrize("function", ["1/(1-x-y)", "1/(1+x-y)", "1/(1-y*(1+x-x^2))", "(1+x)/(1-x^3-y^2)"])
def test_fractions_in_the_direction(function):
    assert checked(function, (Fraction(1, 2), 1)).stride == 2


@pytest.mark.parametrize(("d", "b"), [(3, 2), (12, 5), (200, 2)])
def test_block_alignments_are_proved(d, b, precise):
    answer = asymptotics(BLOCKS.format(d=d, b=b), digits=30)
    c = answer.points[0].coordinates[0]
    t = c**d
    assert answer.status == "proved" and (1 - t - ((1 + c) ** d - 1 - t) * (1 - t + t**b)).contains(0)


def test_a_lopsided_direction_with_mixed_signs_is_proved(precise):
    # The coefficient is that of x^n in (1 + x - x²)^(k·n), where x = c solves k·x·(1 - 2x) = 1 + x - x².
    k = 10**6
    c = (k - 1 - arb((k - 1) ** 2 - 4 * (2 * k - 1)).sqrt()) / (2 * (2 * k - 1))
    answer = asymptotics("1/(1-y*(1+x-x^2))", (1, k))
    assert answer.status == "proved" and holds(answer.growth, (1 + c - c * c) ** k / c)


def test_coefficients_beyond_doubles(precise):
    for function, growth in [("1/(1-10^400*x-y/10^350)", 4 * 10**50), ("1/(1-y*(1+10^400*x-10^800*x^2))", None)]:
        assert holds(asymptotics(function).growth, growth or arb(5).sqrt() * 10**400)


def test_mixed_signs_in_many_variables_are_conditional_and_say_so():
    answer = asymptotics("1/(1-Sum_{i=1..9} x_i+5*x_1*x_2)", method="points")
    assert answer.status == "conditional" and "minimal" in answer.assumptions[0]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_whatever_is_answered_has_the_error_that_it_claims(kind, seed):
    function, variables, direction, count = draw(random.Random(seed), kind)
    try:
        answer = asymptotics(function, direction, variables, digits=30, terms=1 + seed % 3, method="points")
    except (Refusal, InputError):
        assume(False)
    assume(not any("large n" in note or "well past" in note for note in answer.notes))
    # An error that still grows may only be slow to settle, so it gets one longer look.
    faults = (disagreement(answer, exact_coefficients(function, direction, n, variables)) for n in (count, 3 * count))
    assert None in faults


def test_the_oracle_notices_a_wrong_last_term():
    answer, exact = asymptotics("1/(1-x-y)", digits=30, terms=2), exact_coefficients("(1+(x-y)^2/9)/(1-x-y)", None, 80)
    assert "grows" in disagreement(answer, exact)


@given(st.lists(st.integers(0, 9), min_size=6, max_size=6), st.tuples(*[st.integers(1, 4)] * 3))
@settings(max_examples=20)
def test_the_structured_route_and_the_homotopy_agree(weights, direction):
    terms = ["x^2", "x*y", "y*z", "z^2*x", "x*y*z", "y^2"]
    function = "1/(1-x-2*y-z" + "".join(f"-{w}*{term}" for w, term in zip(weights, terms, strict=True)) + ")"
    structured, tracked = (asymptotics(function, direction, digits=30, solver=name) for name in ("auto", "numpy"))
    assert structured.growth.overlaps(tracked.growth)
    assert structured.terms[0].coefficient.overlaps(tracked.terms[0].coefficient)
