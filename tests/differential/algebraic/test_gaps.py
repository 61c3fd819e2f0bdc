"""The first singular coefficient of an algebraic series is decided: it is zero, or it is found however small."""

from fractions import Fraction

import pytest
from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly
from oracle import checked
from shorthand import coefficient_of, holds

from diagnum import asymptotics
from diagnum.differential.algebraic.gaps import Gaps

T = fmpq_poly([0, 1])


@pytest.mark.parametrize("size", [fmpq(1, 10**200), fmpq(7), fmpq(10**50)])
@pytest.mark.parametrize("exponent", [fmpq(-5, 2), fmpq(-1, 2), fmpq(1, 2), fmpq(7, 2)])
def test_the_gap_is_just_below_a_known_coefficient(size, exponent):
    """1 + t ± size·(1 - t²/2)^exponent, where 1 - t²/2 is about 2·(1 - t/√2)."""
    above, below = ((1 - T * T / 2) ** max(0, int(sign * 2 * exponent)) for sign in (1, -1))
    gaps = Gaps([(1 + T) ** 2 * below - size**2 * above, -2 * (1 + T) * below, below])

    def gap(power):
        return gaps.at(fmpz_poly([-2, 0, 1]) * fmpz_poly([1, 1]), lambda: acb(2).sqrt(), power)

    assert 0.4 < gap(exponent) / (size * arb(2) ** exponent) < 1
    assert gap(exponent - 1) == arb.pos_inf()


@pytest.mark.parametrize(
    ("function", "power"),
    [
        ("sqrt(1-x)^3+sqrt(1-x)*(sqrt(4-3*x)-1)", "-5/2"),
        ("x^5*(sqrt(1-x^3)^3+sqrt(1-x^3)*(sqrt(4-3*x^3)-1))", "-5/2"),
        ("(sqrt(4-3*x)-1)/(1-x)^2+sqrt(1-x)", "0"),
        ("(sqrt(4-3*x-3*x^2)-1)^2*sqrt(1-x-x^2)", "-7/2"),
        ("(sqrt(4-3*x)-1)^5*(1-x)^(1/3)", "-19/3"),  # three branches touch so closely that following them takes long
    ],
)
def test_a_power_that_only_another_sheet_has_is_left_out(function, power):
    answer = checked(function, count=200, method="recurrence")
    assert answer.status == "proved" and answer.power == answer.terms[0].power == Fraction(power)
    assert not answer.terms[0].coefficient.contains(0)


def test_a_tiny_leading_coefficient_is_kept(precise, monkeypatch):
    monkeypatch.setattr("diagnum.differential.expand.dominance.zero_bits", lambda *_: 0)
    answer = asymptotics("sqrt(1-x)+1/10^200/(1-x)", method="recurrence")
    assert holds(coefficient_of(answer, "0"), arb(10) ** -200, 14)


def test_a_branch_point_in_the_shadow_of_a_pole_is_found(precise, monkeypatch):
    monkeypatch.setattr("diagnum.differential.expand.dominance.zero_bits", lambda *_: 0)
    answer = asymptotics("1/(1-x)^40+sqrt(1-1000001/1000000*x)", method="recurrence")
    assert answer.status == "proved" and holds(coefficient_of(answer, "-3/2"), -1 / (2 * arb.pi().sqrt()), 14)
