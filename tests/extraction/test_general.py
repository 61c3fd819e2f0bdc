"""Series of functions that are not rational, against closed forms and against Cauchy's integral in mpmath."""

import json
import pickle
import re
from itertools import product
from math import comb, cos, factorial, pi, sin

import mpmath
import pytest
from flint import arb, fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

import diagnum
from diagnum.cli.main import main
from diagnum.extraction.diagonal import affordable_count, diagonal_coefficients
from diagnum.extraction.general.constants import Constants
from diagnum.extraction.general.planning import methods_for
from diagnum.extraction.values import as_number
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem


def eulerian(n, k):
    return sum((-1) ** j * comb(n + 1, j) * (k + 1 - j) ** n for j in range(k + 1))


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def multinomial(n, parts):
    return factorial(parts * n) // factorial(n) ** parts


def surjections(n, k):
    return fmpq(fmpz.stirling_s2(n, k) * factorial(k), factorial(n))


@pytest.mark.parametrize(
    ("function", "direction", "term"),
    [
        ("1/(1-y*(exp(x)-1))", (2, 1), lambda n: surjections(2 * n, n)),
        ("exp(y*(exp(x)-1))", (3, 2), lambda n: surjections(3 * n, 2 * n) / factorial(2 * n)),
        ("exp(exp(x)-1)", None, lambda n: fmpq(fmpz.bell_number(n), factorial(n))),
        ("x/(exp(x)-1)", None, lambda n: fmpq.bernoulli(n) / factorial(n)),
        ("(exp(x)-exp(y))/(x*exp(y)-y*exp(x))", None, lambda n: fmpq(eulerian(2 * n + 1, n), factorial(2 * n + 1))),
        ("(1-sqrt(1-4*x))/(2*x)", None, catalan),
        ("1/(1-y*(1-sqrt(1-4*x))/(2*x))", None, lambda n: comb(3 * n, n) // 3 if n else 1),
        ("(1-sqrt(1-4*x-4*y))/(2*x+2*y)", None, lambda n: catalan(2 * n) * comb(2 * n, n)),
        ("(exp(y+x^2)-1)/(y+x^2)", (2, 1), lambda n: fmpq(comb(2 * n, n), factorial(2 * n + 1))),
        ("(1-sqrt(1-4*x*(1+y)))/(2*x*(1+y))", (1, 0), catalan),
        ("A(x) = 1 + x*A(x)^3", None, lambda n: comb(3 * n, n) // (2 * n + 1)),
        ("Product_{k>=1} 1/(1-x^k)", (5,), lambda n: fmpz(5 * n).partitions_p()),
        ("1/Product_{k>=1} (1-y*x^k)", (2, 1), lambda n: fmpz(n).partitions_p()),
        ("Sum_{k>=1} x^k/(1-x^k)", None, lambda n: sum(n % d == 0 for d in range(1, n + 1))),
        ("1/sqrt(1-4*Sum_{i=1..40} x_i)", None, lambda n: comb(80 * n, 40 * n) * multinomial(n, 40)),
        ("1/(1-sqrt(2)*Sum_{i=1..30} x_i)", None, lambda n: 2 ** (15 * n) * multinomial(n, 30)),
        ("exp(x)/(1-y)^2 + 1/(1-x-y)", None, lambda n: fmpq(n + 1, factorial(n)) + comb(2 * n, n)),
        ("1/(1-y*exp(x))", (1, 1000), lambda n: fmpq((1000 * n) ** n, factorial(n))),
        ("exp(x)*(2 + Sum_{k>=1} y^k)", (1, 0), lambda n: fmpq(2, factorial(n))),
        ("(exp(x)-1)/(x*(2-y))", (1, 0), lambda n: fmpq(1, 2 * factorial(n + 1))),
    ],
)
def test_closed_forms(function, direction, term):
    assert list(diagnum.coefficients(function, direction, count=7)) == [term(n) for n in range(7)]
    assert list(diagnum.coefficients(function, direction, count=1)) == [term(0)]


@pytest.mark.parametrize(
    ("function", "direction", "method"),
    [
        ("(cos(x) + y^2*x)/(2 - x - y^3*exp(x))^2", (1, 2), "Powers"),
        ("y*(1 + x + y^2*log(1+x+z))^(-2/3)", (1, 3, 1), "Powers"),
        ("(1+y)^2*exp(x - y*sqrt(1+x))", (2, 1), "Powers"),
        ("1/(1 - y*(sqrt(3) + x*exp(1+x)))", (1, 1), "Powers"),
        ("log(1 + sin(x) + 2*y + z/(1-z))*x*y*z", (1, 2, 1), "OfAtoms"),
        ("sqrt(2 - (1+x)*cos(y)*exp(z))", (1, 2, 1), "OfAtoms"),
        ("(1 - sqrt(1 - 3*x - y))/(3*x + y)", (2, 1), "OfAtoms"),
        ("1/(3 - sqrt(2)*(x + y))", (1, 2), "OfAtoms"),
    ],
)
def test_each_shortcut_agrees_with_the_whole_box(function, direction, method):
    problem, constants = read_problem(function, direction), Constants(8)
    methods = methods_for(problem.function, problem.steps, constants)
    assert method in [type(one).__name__ for one in methods]
    box, *others = ([constants.value(value) for value in one.run(7)] for one in methods)
    with working_precision(200):
        for found in others:
            for pair in zip(box, found, strict=True):
                assert arb(as_number(pair[0])).overlaps(arb(as_number(pair[1])))


OUTER = [
    *(f"{name}(U)" for name in ("exp", "sin", "cos", "sinh", "cosh", "tanh")),
    *("log(2 + U)", "(3 + U)**(-2/3)", "sqrt(2 + U)", "1/(2 - U)", "atan(U/2)", "asin(U/3)", "(1 + x)**U"),
]
LEAVES = st.sampled_from(["x", "y", "(x*y - x)", "(1/2 + y)", "(x + y + x*x + y*y - x*y)", "(x*sqrt(2))"])
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds(lambda form, part: f"({form.replace('U', f'({part}/4)')})", st.sampled_from(OUTER), inner)
        | st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=40)
@given(st.sampled_from(OUTER), EXPRESSIONS)
def test_random_expressions_against_cauchys_integral(form, inner):
    text = form.replace("U", f"({inner}/8)") + "*(1 + x*y)"
    found = diagnum.coefficients(text, (1, 1), ("x", "y"), count=4, digits=30)
    with mpmath.workdps(90):
        exact = re.sub(r"\d+", r"mpf(\g<0>)", text)
        function = eval(f"lambda x, y: {exact}", dict(vars(mpmath)))
        circle = [mpmath.expjpi(mpmath.mpf(k) / 2) / 10**7 for k in range(4)]
        samples = [(x * y, function(x, y)) for x, y in product(circle, repeat=2)]
        for n, value in enumerate(found):
            mean = sum(sample / place**n for place, sample in samples) / len(samples)
            assert float(value) == pytest.approx(float(mean.real), rel=1e-12, abs=1e-22)


def test_irrational_coefficients_are_exact_where_short_and_marked(capsys):
    found = diagnum.coefficients("1/(1 - x/sqrt(2))", count=4, digits=40, timeout=60)
    assert (found[0], found[1].expression, found[2], found[3].expression) == (1, "sqrt(2)/2", fmpq(1, 2), "sqrt(2)/4")
    with working_precision(200):
        assert found[1].ball.overlaps(arb(2).rsqrt()) and found[1].ball.rel_accuracy_bits() > 133
    assert pickle.loads(pickle.dumps(found)) == found
    assert diagnum.coefficients("1/(1 - Pi*x - y)", at=2)[0].expression == "6*Pi^2"
    assert diagnum.coefficients("1/(1 + sqrt(2) - x)", at=1)[0].expression == "3 - 2*sqrt(2)"
    assert diagnum.coefficients("1/(3 - exp(1 + x))", at=20)[0].expression is None
    assert main(["coefficients", "exp(1 + x)", "--count", "3", "--json"]) == 0
    last = json.loads(capsys.readouterr().out)["coefficients"][-1]
    assert (last["exact"], last["re"][:8]) == ("exp(1)/2", "1.359140")
    assert main(["coefficients", "exp(1 + x)", "--b-file"]) == 3
    with pytest.raises(diagnum.Refusal, match="rational"):
        diagonal_coefficients(read_problem("exp(1 + x)"), 3)


@pytest.mark.parametrize("function", ["log(3+x)*cos(1+x)/(Pi - x)", "(2 + x)^(2/3)/(1 + sqrt(3) - x)", "asin(1/3 + x)"])
def test_an_expression_reads_back_as_its_ball(function):
    for value in diagnum.coefficients(function, count=3):
        assert diagnum.coefficients(f"x*({value.expression})", at=1)[0].ball.overlaps(value.ball)


def test_what_cannot_fit_is_refused_before_any_work():
    function = "exp(x+y)/(exp(x)+exp(y)-exp(x+y))"
    with pytest.raises(diagnum.Refusal, match="would fit"):
        diagnum.coefficients(function, count=5000)
    assert 30 < affordable_count(read_problem(function), 1) < 200


def test_sines_of_simple_angles_are_known():
    assert list(diagnum.coefficients("tan(x/2 + Pi/4)", count=8)) == list(
        diagnum.coefficients("sec(x) + tan(x)", count=8)
    )
    for k in range(-13, 14):
        sine, cosine = diagnum.coefficients(f"sin(x + ({k})*Pi/12)", count=2)
        assert (float(sine), float(cosine)) == pytest.approx((sin(k * pi / 12), cos(k * pi / 12)))
