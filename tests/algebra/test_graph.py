import pytest
from flint import fmpq
from hypothesis import assume, given
from hypothesis import strategies as st
from shorthand import graph

from diagnum import InputError
from diagnum.algebra.derivatives import gradient, hessian
from diagnum.algebra.diagonal import Diagonal
from diagnum.algebra.graph import add, constant, multiply, variable
from diagnum.algebra.polynomials import TooLargeToExpand, expand
from diagnum.algebra.symmetry import is_multilinear, is_symmetric
from diagnum.algebra.tape import Tape
from diagnum.algebra.walks import ordered

POINT = [fmpq(2, 7), fmpq(-3, 11), fmpq(5, 13)]


def _product(factors):
    # A divisor gets a constant term that the small coefficients cannot cancel.
    return multiply((add([(node, 1)], fmpq(1, 101)) if power < 0 else node, power) for node, power in factors)


graphs = st.recursive(
    st.integers(0, 2).map(variable),
    lambda inner: (
        st.builds(add, st.lists(st.tuples(inner, st.integers(-3, 3)), min_size=1, max_size=3), st.integers(-2, 2))
        | st.lists(st.tuples(inner, st.sampled_from([1, 1, 2, 3, -1, -2])), min_size=1, max_size=3).map(_product)
    ),
    max_leaves=7,
)


@given(graphs)
def test_derivatives_match_the_quotient_rule(node):
    assume(not node.is_constant)
    quotient = expand(node, 3)
    top, bottom = quotient.numerator, quotient.denominator()

    def derived(top, bottom, i):
        return top.context().gen(i) * (top.derivative(i) * bottom - top * bottom.derivative(i)), bottom * bottom

    def at_point(top, bottom):
        return top(*POINT) / bottom(*POINT)

    value, slopes, rows = hessian(Tape(node), POINT)
    assert (value, slopes) == gradient(Tape(node), POINT)
    assert value == at_point(top, bottom)
    for i in range(3):
        assert slopes[i] == at_point(*derived(top, bottom, i))
        assert rows[i].get(2, 0) == at_point(*derived(*derived(top, bottom, i), 2))


@given(graphs)
def test_numerator_over_factors_is_the_function(node):
    split = Diagonal.from_graph(node, [1, 1, 1], "xyz")
    value = Tape(node).value(POINT)
    for factor, order in zip(split.factors, split.orders, strict=True):
        value *= Tape(factor).value(POINT) ** order
    assert value == Tape(split.numerator).value(POINT)


def test_order_and_brackets_do_not_matter():
    assert graph("(2-2*x)*(y+1)*x") is graph("x*((1+y)*(x-1))*(-2)")


def test_a_long_product_stays_small_and_is_not_expanded():
    product = multiply((add([(variable(i), 1)], 1), 1) for i in range(200))
    assert len(ordered(product)) == 401
    with pytest.raises(TooLargeToExpand):
        expand(product, 200)


def test_common_factors_cancel_and_poles_at_the_origin_do_not():
    assert [order for _, order in expand(graph("(1-x^2)/((1-x)^3*(1+x))"), 2).factors] == [2]
    with pytest.raises(InputError, match="origin"):
        expand(multiply([(add([(variable(0), 1), (variable(1), 1)]), -1), (constant(3), 1)]), 2)


@pytest.mark.parametrize(
    ("text", "symmetric", "multilinear"),
    [
        ("2-(1+x)*(1+y)*(1+z)", True, True),
        ("1-x^2*y-y^2*z-z^2*x", False, False),  # fixed by the cycle alone
        ("1-x-y-2*z", False, True),  # fixed by the swap alone
        ("1-(x+y)*(y+z)*(z+x)", True, False),
        ("1-x/(1-x)-y/(1-y)-z/(1-z)", True, False),
    ],
)
def test_symmetry_and_multilinearity(text, symmetric, multilinear):
    node = graph(text, "x,y,z")
    assert (is_symmetric(node, 3), is_multilinear(node)) == (symmetric, multilinear)
