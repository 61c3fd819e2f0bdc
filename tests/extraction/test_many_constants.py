"""Coefficients that are polynomials in several irrational constants, and estimates that would overflow."""

import pytest
from flint import arb

from diagnum.extraction.diagonal import _plan, affordable_count, diagonal_values
from diagnum.extraction.general import elementary
from diagnum.extraction.values import as_number
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem


@pytest.mark.parametrize(
    "function",
    [
        "1/(3-exp(x+1)+sin(1+x)+log(2+x))",
        "(4-exp(x+1)*cos(y)-log(2+x*y+y))^(-2/3)",
        "exp(pi*x+log(2)*x^2+exp(1)*x*y+sin(1)*y^2+sqrt(2)*y)/(1-x-y)^2",
        "log(1-pi*x-log(3)*x^3)/(1-pi*x-exp(1)*x^2)^3",
    ],
)
def test_degree_by_degree_agrees_with_newtons_iteration(function, monkeypatch):
    problem, calls, recur = read_problem(function), [], elementary._degree_by_degree
    monkeypatch.setattr(elementary, "_degree_by_degree", lambda *given: calls.append(0) or recur(*given))
    ours = diagonal_values(problem, 6)
    monkeypatch.setattr(elementary, "_has_many_constants", lambda _: False)
    _plan.cache_clear()
    with working_precision(200):
        pairs = zip(ours, diagonal_values(problem, 6), strict=True)
        assert calls and all(abs(arb(as_number(a)) - as_number(b)) < 1e-50 for a, b in pairs)


def test_the_estimate_knows_that_many_constants_make_long_coefficients():
    problem = read_problem("1/(3-exp(x+1)+sin(1+x)+log(2+x))")
    assert len(diagonal_values(problem, affordable_count(problem, 0.5))[-1].polynomial) < 10_000


def test_a_symmetric_box_in_many_variables_is_not_taken_to_be_free():
    assert affordable_count(read_problem("1/(1-Sum_{i=1..200} x_i+5000*x_1*x_2)"), 1) < 50
