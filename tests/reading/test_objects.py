import math
import pickle
from fractions import Fraction

import pytest
import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpz_poly

from diagnum import variables
from diagnum.errors import InputError
from diagnum.reading import read_problem


def assert_reads_as(function, text):
    problem, expected = read_problem(function), read_problem(text)
    assert (problem.function, problem.variables) == (expected.function, expected.variables)
    assert read_problem(problem.reading, variables=problem.variables).function is expected.function


def test_operators_build_the_function():
    x, y = variables("x y")
    assert_reads_as(1 / (1 - x - (y - x * y) / 3) ** 2 - 0.1 * -x, "(1 - x - y/3 + x*y/3)^-2 + x/10")
    assert_reads_as(Fraction(-2, 3) * x / (2 / (1 + y)) + fmpq(1, 2) - (0 - y), "-x*(1+y)/3 + 1/2 + y")
    assert repr(1 / (1 - x - y - x * y)) == "1/(1 - x - y - x*y)"


def test_long_sums_and_products_need_no_recursion():
    xs = variables("x", 1200)
    function = sum(xs) - math.prod(1 + x for x in xs)
    assert_reads_as(pickle.loads(pickle.dumps(function)), "Sum_{i=1..1200} x_i - Product_{i=1..1200} (1+x_i)")


def test_the_slips_of_python_are_caught():
    (x,) = variables("x")
    for slip, cause in [(lambda: 1 / 3 * x, "rounded"), (lambda: x ^ 2, r"\*\*")]:
        with pytest.raises(InputError, match=cause):
            slip()


@pytest.mark.parametrize(("step", "cause"), [(lambda f: f * f, "written out"), (lambda f: 1 / (1 - f), "nested")])
def test_a_built_function_meets_the_limits(step, cause):
    (function,) = variables("x")
    with pytest.raises(InputError, match=cause):
        for _ in range(200):
            function = step(function)


def test_sympy_expressions():
    x, y, i = sympy.symbols("x y i")
    z = sympy.IndexedBase("z")
    assert_reads_as(-(x**2) / (1 - x / 3 - 0.25 * y) ** 2, "-x^2/(1 - x/3 - y/4)^2")
    assert_reads_as((sympy.Poly(1 + x, x), 1 - sympy.Symbol("x_1")), "(1+x)/(1-x1)")
    assert_reads_as(1 / (1 - sympy.Sum(i * z[i + 1], (i, 1, 2)) - z[1]), "1/(1 - z2 - 2*z3 - z1)")
    assert read_problem(sympy.Symbol("up") + x, {x: 2, "up": 1}).direction == (1, 2)
    twins = x + sympy.Symbol("x", positive=True)
    for bad in (
        sympy.sqrt(x),
        sympy.gamma(x),
        sympy.Function("f")(x),
        sympy.I * x,
        x**y,
        sympy.Eq(x, y),
        twins,
        x + sympy.oo,
    ):
        with pytest.raises(InputError):
            read_problem(bad)


def test_flint_polynomials():
    y, x = fmpq_mpoly_ctx.get(("y", "x")).gens()
    assert_reads_as((1, 1 - x / 2 - 3 * x * y**2), "1/(1 - x/2 - 3*x*y^2)")
    assert_reads_as((fmpz_poly([0, 1]), fmpz_poly([1, -1, -1])), "x/(1-x-x^2)")
    assert "not as y, x" in read_problem((1, 1 - x - y), (1, 2)).warnings[0]


@pytest.mark.parametrize("function", [None, b"x", ["x"], 1j, print])
def test_other_objects_are_refused(function):
    with pytest.raises(InputError, match="must be text"):
        read_problem(function)
