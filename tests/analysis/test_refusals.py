import pytest
from flint import arb

from diagnum import Refusal, asymptotics
from diagnum.analysis.agreement import compare_with_exact
from diagnum.analysis.pipeline import investigate
from diagnum.reading import read_problem


@pytest.mark.parametrize(
    ("function", "direction", "reason", "growth"),
    [
        ("1/(1-x-y-z+4*x*y*z)", None, "not-smooth", 8),  # Franel's numbers
        ("1/(1-w-x-y-z+27*w*x*y*z)", None, "not-smooth", 9),
        ("1/(1-2*x-y-z+8*x*y*z)", None, "not-smooth", 16),
        ("1/(1-y*(3+6*x-x^2))", (1, 2), "degenerate-hessian", 32),  # an Airy saddle at x = 1
        ("1/(2+y-x*(1+y)^2)", None, "critical-point-at-infinity", 1),
        ("1/((1-x/3-2*y/3)*(1-2*x/3-y/3))", (2, 1), "cone-boundary", 1),
        ("1/((1-x-y)*(1-4*x*y))", None, "infinitely-many", 4),
        ("1/((1-x-y)*(1-5*x*y))", None, "infinitely-many", 5),
        ("1/((1-x-y)*(1-2*x^2-2*y^2))", None, "non-transverse", 4),
        ("1/((1-x/3-2*y/3)*(1+2*x/3+y/3))", None, "none-minimal", 1),
        ("1/((1-x-y-z+4*x*y*z)*(1-u-v))", None, "not-smooth", 32),
    ],
)
def test_the_cause_is_named_and_the_bound_holds(function, direction, reason, growth):
    with pytest.raises(Refusal) as caught:
        asymptotics(function, direction, method="points")
    assert caught.value.reason == reason
    assert arb(caught.value.growth_bound) >= growth


def test_a_diagonal_that_vanishes_for_no_known_reason_ends():
    # The numerator is x·∂J/∂x - 2y·∂J/∂y, so each coefficient is a multiple of 2n - 2·n.
    with pytest.raises(Refusal) as caught:
        asymptotics("(x-2*y-x*y)/(1-x-y-x*y)^2", (2, 1), method="points")
    assert caught.value.reason == "all-orders-vanish"


def test_too_many_orders_are_refused_at_once():
    with pytest.raises(Refusal, match="fewer terms"):
        asymptotics("1/(1-Sum_{i=1..200} x_i-Sum_{i=1..199} x_i*x_{i+1})", terms=3, method="points")


def test_too_many_digits_for_the_memory_are_refused_at_once():
    with pytest.raises(Refusal, match="memory"):
        asymptotics("1/(2-Product_{i=1..1000} (1+x_i))", digits=10**7)


def test_the_deadline_is_kept():
    with pytest.raises(Refusal) as caught:
        asymptotics("1/(2-Product_{i=1..20} (1+x_i))", terms=2, timeout=1e-4)
    assert caught.value.reason == "out-of-time"


def test_exact_coefficients_overrule_the_wrong_points():
    plan = investigate(read_problem("1/(1-x-y)")).plan
    assert "approach" in compare_with_exact(read_problem("1/(1-x-y)"), plan)
    for other in ("1/(1-x-y-x*y/50)", "(11/10)/(1-x-y)"):
        with pytest.raises(Refusal, match="do not follow"):
            compare_with_exact(read_problem(other), plan)
