"""Functions that are not rational. Each spelling must give the node that the graph's own constructors build."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq

from diagnum import coefficients, variables
from diagnum.algebra.equations import series_root
from diagnum.algebra.functions import (
    ONE,
    PI,
    E,
    apply,
    big_product,
    big_sum,
    factorial,
    index,
    minus,
    over,
    plus,
    power,
    scaled,
    times,
)
from diagnum.algebra.graph import constant, variable
from diagnum.errors import InputError
from diagnum.reading import read_problem

X, Y, K, J = variable(0), variable(1), index(0), index(1)
x, k = sympy.symbols("x k")
A = sympy.Function("A")
(built,) = variables("x")
LESS = minus(ONE, X)


def root(*first_terms):
    return series_root(minus(Y, plus(X, times(Y, Y))), 1, [fmpq(term) for term in first_terms])


SPELLINGS = {
    apply("exp", X): [
        *["exp(x)", "Exp[x]", "e^x", "E^x", "E**x", "eˣ", "ⅇ^x", r"\exp x", r"\mathrm{e}^{x}", r"\exp\left(x\right)"],
        *["exp(1)^x", sympy.exp(x), sympy.E**x, built.exp(), np.exp(built)],
    ],
    times(X, apply("exp", scaled(X, -2))): ["xe^(-2x)", "xexp(-2x)", "x e^{-2 x}"],
    minus(E, apply("exp", X)): ["e - e^x", "exp(1) - exp(x)", sympy.E - sympy.exp(x)],
    power(LESS, fmpq(1, 2)): [
        *["sqrt(1-x)", "Sqrt[1-x]", "√(1−x)", r"\sqrt{1-x}", "(1-x)^(1/2)", "(1-x)^0.5", r"(1-x)^{\frac12}"],
        *[sympy.sqrt(1 - x), (1 - built) ** 0.5, (1 - built).sqrt()],
    ],
    power(LESS, fmpq(1, 3)): [
        *["cbrt(1-x)", "∛(1-x)", r"\sqrt[3]{1-x}", "root(1-x, 3)", "root[3](1-x)", "surd(1-x,3)", "CubeRoot[1-x]"],
        *["sqrtn(1-x,3)", sympy.cbrt(1 - x), (1 - built) ** Fraction(1, 3)],
    ],
    apply("log", over(ONE, LESS)): ["ln(1/(1-x))", "Log[1/(1-x)]", r"\ln\frac{1}{1-x}", sympy.log(1 / (1 - x))],
    over(apply("log", LESS), apply("log", constant(2))): ["log_2(1-x)", r"\log_{2}(1-x)", sympy.log(1 - x, 2)],
    plus(apply("sec", X), apply("tan", X)): ["sec(x)+tan(x)", r"\sec x + \tan x", "Sec[x]+Tan[x]"],
    power(apply("sin", X), 2): ["sin(x)^2", "sin^2(x)", r"\sin^2 x", "sin²x", r"\sin x \sin x"],
    apply("sinh", scaled(X, 2)): [r"\sinh 2x", "Sinh[2 x]"],
    apply("sech", X): [r"\operatorname{sech}(x)", sympy.sech(x)],
    apply("atanh", X): ["arctanh(x)", "ArcTanh[x]", "artanh(x)", "atanh(x)", sympy.atanh(x), np.arctanh(built)],
    times(PI, X): ["Pi*x", "pi x", r"\pi x", "π·x", sympy.pi * x],
    over(X, power(constant(2), fmpq(1, 2))): ["x/sqrt(2)", "x/√2", r"\frac{x}{\sqrt2}", "2^(-1/2) x", "√2/2*x"],
    power(constant(2), X): ["2^x", 2**x, 2**built],
    power(LESS, scaled(Y, -1)): ["(1-x)^(-y)"],
    big_product(over(ONE, minus(ONE, power(X, K))), K, 1): [
        *["Product_{k>=1} 1/(1-x^k)", "Product_{n>0} 1/(1-x^n)", r"\prod_{k=1}^\infty \frac{1}{1-x^k}"],
        *[r"\prod_{k\geq 1} (1-x^k)^{-1}", "∏_{k≥1} 1/(1−xᵏ)", "product(1/(1-x^k), k=1..infinity)"],
        *["Product[1/(1-x^k), {k, 1, Infinity}]", "Product[1/(1-x^k), {k, ∞}]", "prodinf(k=1, 1/(1-x^k))"],
        *["prod(k=1, oo, 1/(1-x^k))", "Product(k>=1, 1/(1-x^k))", "prod(1/(1-x^k), k, 1, oo)"],
        *["Product_{k=1..inf} 1/(1-x^k)", sympy.Product(1 / (1 - x**k), (k, 1, sympy.oo))],
    ],
    big_product(minus(ONE, times(X, power(X, K))), K, 0): ["QPochhammer[x]", "QPochhammer[x, x]"],
    big_sum(over(power(X, K), factorial(K)), K, 0): ["Sum_{k>=0} x^k/k!", "suminf(k=0, x^k/k!)"],
    plus(*[big_sum(power(X, times(K, K)), K, first) for first in (0, 1)]): ["Sum_{k=-oo..oo} x^(k^2)", "Sum_k x^(k^2)"],
    big_sum(over(power(X, times(K, K)), big_product(minus(ONE, power(X, J)), J, 1, K)), K, 0): [
        "Sum_{k>=0} x^(k^2)/Product_{j=1..k} (1-x^j)"
    ],
    series_root(minus(Y, plus(ONE, times(X, power(Y, 3)))), 1): [
        *["A(x) = 1 + x*A(x)^3", "A = 1 + x A^3", "y = 1+xy^3", "A[x] == 1 + x A[x]^3", "x*T(x)^3 - T(x) + 1 = 0"],
        *["G.f. A(x) satisfies: A(x) = 1 + x*A(x)^3. - _Some One_, Jan 01 2000", "G.f. satisfies A(x)-1 = xA(x)^3"],
        *["GF(x) = 1 + x*GF(x)^3", "A(x)(1 - x A(x)^2) = 1", "A(x) = 1/(1-x*A^2)", "xA^3 = A - 1, with A(0) = 1"],
        sympy.Eq(A(x), 1 + x * A(x) ** 3),
    ],
    root(0): ["A(x) = x + A(x)^2, A(0) = 0"],
    root(0, 1, 1, 2): ["A(x) = x + A(x)^2 with A(x) = x + x^2 + 2*x^3 + ..."],
    root(1): ["A = x + A^2; A(0)=1"],
    root(1, -1): ["A(x) = x + A(x)^2, where A(x) = 1 - x + O(x^2)"],
}


@pytest.mark.parametrize(
    ("text", "node"), [pytest.param(t, node, id=ascii(t)) for node, texts in SPELLINGS.items() for t in texts]
)
def test_a_spelling_gives_its_node_and_reads_back(text, node):
    problem = read_problem(text)
    assert problem.function is node
    again = read_problem(problem.reading, problem.direction, problem.variables)
    assert (again.function, again.reading) == (node, problem.reading)


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("1/(1-y*foo(x))", "not a known function", "foo"),
        ("1/(1-y*log(x))", "", "log"),
        ("1/(1-sqrt(x)-y)", "", "sqrt"),
        ("1 + sqrt(x-1)", "", "sqrt"),
        ("1 + x*log(0)", "positive", "log"),
        ("1/(1-y*Product_{k>=1} (1+x))", "tend to 1", "Product"),
        ("1 + Sum_{k>=1} x/k^2", "tend to 0", "Sum"),
        ("1/(1-x)^m", "whole number or a fraction in its place", "m"),
        ("1/(e-exp(x))", "write exp.1.", "e-"),
        ("exp(I*x)", "complex", "I"),
        ("e^xy", "ambiguous", "y"),
        (r"\sin x y", "ambiguous", r"\sin"),
        ("sin x/2", "ambiguous", "sin"),
        ("1+√2x", "ambiguous", "√"),
        ("1/√1-4x", "ambiguous", "√"),
        ("x + sqrt 4-x", "ambiguous", "sqrt"),
        ("1/(1-log 1+x)", "ambiguous", "log"),
        ("sin^-1(x)", "ambiguous", "sin"),
        ("1+sinx", "with brackets", "sinx"),
        ("log(x, 2)", "one argument", "log"),
        ("x + oo", "end of a range", "oo"),
        ("Sum_{k>=1} x_k", "whole number", "x_k"),
        ("Sum_{k=oo..1} x^k", "backwards", "Sum"),
        ("binomial(x, 2)", "needs numbers", "x"),
        ("A(x) = 1 + x*A(x^2)", "only A.x. itself", "A(x^2)"),
        ("A(x) = x*exp(A(x))", "polynomial", "exp"),
        ("A(x) = x + A(x)^2, A(1) = 0", "give first terms", "A(1)"),
    ],
)
def test_an_error_points_at_the_part(text, cause, place):
    with pytest.raises(InputError, match=cause or None) as caught:
        read_problem(text)
    _, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^") :].startswith(place)


def test_an_equation_may_hold_fractional_powers():
    oeis_a366433 = [1, 1, -3, 9, -37, 171, -849, 4421]
    assert list(coefficients("A(x) = 1 + x*((1-x)/A(x))^(3/2)", count=8).coefficients) == oeis_a366433
    assert list(coefficients("A = 1 - x*sqrt(A)", count=4).coefficients) == [1, -1, fmpq(1, 2), fmpq(-1, 8)]
    with pytest.raises(InputError, match="add its first terms"):
        read_problem("A = 1 + x/A + x*sqrt(1+3*A)")  # another solution starts with -x
    for text in ("A = x + sqrt(A)", "A = x*sqrt(A)", "A = 2 + x*sqrt(A)", "A = 1 + x*sqrt(A), A(x) = 1 - x + ..."):
        with pytest.raises(InputError):
            read_problem(text)


def test_several_solutions_ask_for_first_terms():
    with pytest.raises(InputError, match=r"start with 0; 1.*with A\(0\) = 1"):
        read_problem("A(x) = x + A(x)^2")
    with pytest.raises(InputError, match="no power series"):
        read_problem("A(x) = x + A(x)^2, A(x) = 2*x + ...")


@pytest.mark.parametrize(
    ("text", "listed"),
    [("1/(1-e-x)", None), ("1/(1-E^1-x)", None), ("1/(1-pi-x)", "pi,x"), ("F(pi,x) = 1/(1-pi-x)", None)],
)
def test_letters_that_were_variables_still_are(text, listed):
    assert read_problem(text, variables=listed).function is over(ONE, minus(LESS, Y))


def test_a_listed_e_is_a_variable_beside_exp():
    assert read_problem("e + exp(x)", variables="x,e").function is plus(Y, apply("exp", X))
    assert read_problem(sympy.Symbol("e") + sympy.exp(x)).function is plus(X, apply("exp", Y))


@pytest.mark.parametrize("power", ["A^2(x)", "A^{2}(x)", r"A^3\left(x\right)", "A^-1(x)", "A^(2)(x^2)", "A^2[x]"])
def test_a_power_before_the_arguments_of_the_unknown_is_no_product(power):
    with pytest.raises(InputError, match="for a power"):
        read_problem(f"A(x) = 1 + x*{power}")


def test_a_power_of_the_unknown_may_have_a_factor():
    expected = read_problem("A(x) = 1 + x*A(x)^2*(1 + x)").function
    assert read_problem("A = 1 + x A^2 (1 + x)").function is expected
    assert read_problem("A(x) = 1 + x A(x)^2 (1 + x)").function is expected
