"""Functions built to fool a proof, or the formula that is printed."""

from fractions import Fraction

import pytest
from flint import arb
from oracle import checked
from shorthand import holds

from diagnum import Refusal, asymptotics, limit, points

ONE_IN_DISGUISE = ["(2+x+y+x*y-(1+x)*(1+y))", "(2+2*x+x^2-(1+x)^2)", "((1+x)*(1+y)-x-y-x*y)"]


@pytest.mark.parametrize("one", ONE_IN_DISGUISE)
def test_a_divisor_that_is_constant_in_disguise_hides_no_period(one, precise):
    answer = checked(f"1/(1+x-(x+x^2+y^2)/{one})", (2, 2))
    assert len(answer.points) == 4 and holds(answer.terms[0].coefficient, 1 / arb.pi().sqrt())


def test_a_growth_bound_allows_for_a_fractional_direction_and_a_hidden_part():
    # The first summand has diagonal zero, and the second 10^-n.
    with pytest.raises(Refusal) as caught:
        asymptotics("(y/4-x/2+x*y/8)/(1-x/4-y/4+x*y/8)^2+1/(1-x*y^2/100)", (Fraction(1, 2), 1), method="points")
    assert float(caught.value.growth_bound) >= 0.1


def test_a_growth_bound_never_rests_on_an_assumption():
    # The numerator is x1·∂J/∂x1 - x2·∂J/∂x2, so the diagonal is zero, and J has too many variables for a proof.
    with pytest.raises(Refusal) as caught:
        asymptotics("(x1-x2+5*x2*x3)/(1-x1-x2-x3-x4-x5-x6-x7-x8-x9+5*x2*x3)^2", method="points")
    assert (caught.value.reason, caught.value.growth_bound) == ("all-orders-vanish", None)


@pytest.mark.parametrize("function", ["1/(1-x-y)+1/(1-4*(1-1/10^200)*x*y)", "1/(1-2*x)+1/(1-2*(1-1/10^200)*x)^2"])
def test_bases_that_only_look_equal_keep_their_own_names(function):
    answer = asymptotics(function)
    assert len({term.modulus_class for term in answer.terms}) == 2
    assert "(d1/d)^n" in answer.to_oeis() and "(d2/d)^n" in answer.to_oeis() and "~" not in answer.to_oeis()


@pytest.mark.parametrize(
    ("function", "direction"),
    [("1/((1-x)*(1-y)*(1-x*y))", (2, 1)), ("1/((1-x)*(1-y)*(1-x*y)*(1-x^2*y))", (5, 2))],
)
def test_equal_bases_of_different_summands_are_merged(function, direction):
    answer = checked(function, direction, terms=1)
    assert [term.turn for term in answer.terms] == [0]


def test_a_period_hidden_in_a_graph_too_large_to_expand():
    even = "1/(2-(Product((1+x_i)^2,(i,1,15))+Product((1-x_i)^2,(i,1,15)))/2)"
    assert sorted(term.turn for term in asymptotics(even).terms) == [0, Fraction(1, 2)]
    with pytest.raises(Refusal, match="period"):
        asymptotics("1/(2-((1+y)^2+(1-y)^2)/2*Product((1+x_i-x_i^2/3),(i,1,15)))")


@pytest.mark.parametrize("tilt", ["+x1/10^4", "+x1/10^7", "-x1/10^7", "+x1/10^12"])
def test_the_higher_of_two_nearly_tied_points_wins_in_a_conditional_answer(tilt):
    answer = asymptotics(f"1/(1-x1^2-x2-x3-x4-x5-x6-x7-x8-x9+5*x2*x3{tilt})", [31] * 9, method="points")
    assert answer.status == "conditional"
    assert {point.coordinates[0].real < 0 for point in answer.points} == {tilt.startswith("+")}


def test_huge_directions_end_in_an_answer(precise):
    assert asymptotics("1/(1-x-y)", (10**12, 10**12 - 1), exact=True).status == "proved"
    a = Fraction(10**20 // 3, 10**20)
    answer, share = asymptotics("1/(1-x-y)", (a, 1), exact=True), arb(a.numerator) / a.denominator
    assert holds(answer.growth, (1 + share) ** (1 + share) / share**share) and "≡" in str(answer)


def test_a_list_of_points_is_not_complete_beside_a_singular_curve():
    # The first factor is singular at x = y = 1, for every z.
    assert not points("1/((19-20*x-20*y+5*x^2+14*x*y+5*y^2-2*x^2*y-2*x*y^2+x^2*y^2)*(1-z))").complete
    assert points("1/((1-x-y-x*y)*(1-z))").complete


def test_a_limit_law_has_no_negative_weight():
    with pytest.raises(Refusal, match="negative"):
        limit("t^200*(1-u/2)/(1-t-t*u^3)")
