"""The constructors of the nodes that are not rational."""

import pytest
from analytic.spelling import graph

from diagnum.algebra.equations import SeveralSolutions
from diagnum.algebra.functions import term_at
from diagnum.algebra.polynomials import expand
from diagnum.algebra.ranges import last_term
from diagnum.algebra.tape import tape_of
from diagnum.algebra.walks import rename, variables_of
from diagnum.analytic.symbolic.taylor import coefficient
from diagnum.errors import InputError


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(8)/sqrt(2)", "2"),
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
        ("1/sqrt(2)", "sqrt(2)/2"),
        ("(27/8)^(2/3)", "9/4"),
        ("sqrt(1-x)^2", "1-x"),
        ("cbrt(1-x)/sqrt(1-x)", "(1-x)^(-1/6)"),
        ("2^x", "exp(x*log(2))"),
        ("Sum(x^k/factorial(k), k, 0, 2)", "1+x+x^2/2"),
    ],
)
def test_equal_spellings_are_one_node(left, right):
    assert graph(left) is graph(right)


def test_code_for_rational_functions_refuses_other_nodes():
    node = graph("1/(1-sqrt(2)*x)")
    assert not node.is_rational and graph("1/(1-sqrt(4)*x)").is_rational
    for work in (tape_of, lambda root: expand(root, 1)):
        with pytest.raises(TypeError):
            work(node)


def test_ranges_are_renamed_and_written_out():
    node = rename(graph("Sum(y*x^(k^2)/Product(1-x^j, j, 1, k), k, 0)"), {0: 1, 1: 0})
    assert variables_of(node) == {0, 1} and term_at(node, 2) is graph("x*y^4/((1-y)*(1-y^2))")
    assert [last_term(node, degree) for degree in (9, 10, 16, 17)] == [2, 3, 3, 4]


def test_first_terms_choose_among_the_solutions_of_an_equation():
    with pytest.raises(SeveralSolutions, match="0, -1; 0, 1"):
        graph("Root(A^2-x^2-4*x^3)")
    root = graph("Root(A^2-x^2-4*x^3, 0, -1)")  # -x·√(1 + 4x)
    assert [coefficient(root, [(0, n)]).constant for n in range(5)] == [0, -1, -2, 2, -4]
    for text in ("Root(A^2-x)", "Root(A-1-x*A^2, 1, 2)"):
        with pytest.raises(InputError, match="no power series"):
            graph(text)
