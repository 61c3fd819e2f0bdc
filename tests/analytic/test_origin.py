"""Which graphs are power series, and what they start with."""

import pytest
from analytic.spelling import graph
from flint import fmpq

from diagnum.algebra.functions import NotAnalytic, minus
from diagnum.algebra.graph import Kind
from diagnum.analytic.origin import at_zero, regular, require_analytic
from diagnum.analytic.symbolic.taylor import at_origin, vanishes


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("(1-sqrt(1-4*x))/(2*x)", 1),
        ("1/(2*x) - sqrt(1-4*x)/(2*x)", 1),
        ("x/(exp(x)-1)", 1),
        ("x*cot(x)", 1),
        ("(exp(x)-1-x)/x^2", fmpq(1, 2)),
        ("log(sin(x)/x)/x^2", fmpq(-1, 6)),
        ("(exp(x)-exp(y))/(x*exp(y)-y*exp(x))", 1),
        ("(log(1-x)-log(1-y))/(x-y)", -1),
        ("(1-x+x^2*y-sqrt((1-x+x^2*y)^2-4*x^2*y))/(2*x^2*y)", 1),
        ("(1-sqrt(1-4*x)-2*y)/(x-y+y^2)", 2),
        ("(Product(1+x^k, k, 1)-1)/x", 1),
        ("(Product(1+y*x^k, k, 1)-1)/y", 0),
        ("(Root(A-1-x*A^3)-1-x)/x^2", 3),
        ("(1-x^2)*exp(x)/(1-x) + (x^2-y^2)/(x+y)", 1),
        ("Product((1-x^k)^(-k), k, 1)", 1),
        ("Sum(k^(k-1)*x^k/factorial(k), k, 1)", 0),
        ("Sum(factorial(2*k)/factorial(k)^2*x^k, k, 0)", 1),
        ("Sum((-1)^k*x^(k*(3*k-1)/2), k, 0)", 1),
        ("Sum(x^(k^2)/Product(1-x^j, j, 1, k), k, 0)", 1),
        ("Sum(x^(2^k), k, 0) + Sum(log(1-x^k)/k, k, 1) + Sum(x^k*y/(2^k-1), k, 1)", 0),
        ("Sum(x^k*(1+x)^k, k, 0)*Sum(x^k*exp(k*y)/factorial(k), k, 0)", 1),
    ],
)
def test_power_series_and_their_first_terms(text, start):
    assert at_origin(regular(graph(text))).constant == start


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("log(x)", Kind.FUNCTION),
        ("sqrt(x-1)", Kind.POWER),
        ("sqrt(x^2)", Kind.POWER),
        ("asin(1-x)", Kind.FUNCTION),
        ("exp(1/x)", Kind.MONOMIAL),
        ("(exp(x)-1)/x^2", Kind.MONOMIAL),
        ("(exp(x)-1)/y", Kind.MONOMIAL),
        ("(1-sqrt(1-4*x))/x^2", Kind.MONOMIAL),
        ("(1+sqrt(1-4*x))/x", Kind.MONOMIAL),
        ("(exp(x)-exp(2*y))/(x-y)", Kind.SUM),
        ("x*y/(exp(x^2+y^2)-1)", Kind.SUM),
        ("x/(sin(x)^2+cos(x)^2-1)", Kind.SUM),
        ("Product(1+x, k, 1)", Kind.BIG_PRODUCT),
        ("Sum(x/k^2, k, 1)", Kind.BIG_SUM),
        ("Sum(factorial(k)*x^k, k, 0)", Kind.BIG_SUM),
        ("Sum(2^(k^2)*x^k, k, 0)", Kind.BIG_SUM),
        ("Sum(x^(k/2), k, 0)", Kind.BIG_SUM),
        ("Sum(x^k/(k-70), k, 0)", Kind.BIG_SUM),
        ("Sum(x^k/(1-x^k), k, 0)", Kind.BIG_SUM),
        ("Sum(x^k/(1-k*x), k, 0)", Kind.BIG_SUM),
    ],
)
def test_what_is_no_power_series_names_its_node(text, kind):
    with pytest.raises(NotAnalytic) as caught:
        require_analytic(graph(text))
    assert caught.value.node.kind is kind


def test_a_variable_set_to_zero_across_a_removable_singularity():
    rna = graph("(1-x+x^2*y-sqrt((1-x+x^2*y)^2-4*x^2*y))/(2*x^2*y)")
    assert vanishes(_less(at_zero(rna, [1]), "1/(1-x)"))
    assert vanishes(_less(at_zero(graph("(exp(x)-exp(y))/(x*exp(y)-y*exp(x))"), [1]), "(exp(x)-1)/x"))
    assert not vanishes(graph("sqrt((1-x)^2) + (1-x)"))


def _less(node, text):
    return minus(node, graph(text))
