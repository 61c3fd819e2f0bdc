"""Each spelling is compared with the same function in Python's syntax, which Python itself evaluates."""

from fractions import Fraction

import pytest
from flint import fmpq

from diagnum.algebra.tape import Tape
from diagnum.errors import InputError
from diagnum.reading import read_problem

DELANNOY = [
    "1/(1 - x - y - x y)",
    "1/(1-x-y-xy).",
    "F := 1/(1-x**1-y-x*y);",
    "G.f.: A(x, y) = 1/(1 - x - y - x*y)",
    "F[x_, y_] := 1/[2 - (1+x)(1+y)]",
    r"$\frac{1}{1 - x - y - x\,y}$",
    r"\[ F(x,y) = \dfrac{1}{2-\left(1+x\right)\cdot\bigl(1+y\bigr)} . \]",
    r"{1 \over 1-x-y-x \times y}",
    "1∕(1\xa0−\u2009𝑥 – 𝑦 − 𝑥·𝑦¹)",
    "（1-x-y-x*y）⁻¹",
    "\ufeff(1-x-y-x*y)^-1\r\n",
    "-1/(x*y+x+y-1)",
    "0.1/(.1 - 0.10x - 1e-1y - 0.1x y)",
    "1/(1-x)/(1-y*(1+x)/(1-x))",
    "1/(1 - x - y\r\n   + -x*y)",
    "x/(x - x^2 - x y - x^2 y)",
]
SPELLINGS = [(text, lambda x, y: 1 / (1 - x - y - x * y)) for text in DELANNOY] + [
    ("3x^2y - x y^2 + xy^3", lambda x, y: 3 * x**2 * y - x * y**2 + x * y**3),
    ("-x^2 + 2*-y + x^3/2", lambda x, y: -(x**2) - 2 * y + x**3 / 2),
    (r"\frac12x + ½y²³ + \frac{x}3", lambda x, y: x / 2 + y**23 / 2 + x / 3),
    ("x(1+y) + x", lambda x, y: x * (1 + y) + x),
    ("x_1 + 2x[2] + 3x(3) + 4x₄ + 5x_{5} + x1x2", lambda a, b, c, d, e: a + 2 * b + 3 * c + 4 * d + 5 * e + a * b),
    ("x_{1,2} + x[1][2]^2 + x[2,1] + x^3_{2,1}", lambda a, b: a + a**2 + b + b**3),
    (r"alpha + \alpha^2 + α\beta", lambda a, b: a + a**2 + a * b),
    ("x_ay_b + x_max", lambda a, m, b: a * b + m),
    ("1 - Sum_{k=1..3} k x_k^k + 1", lambda a, b, c: 2 - a - 2 * b**2 - 3 * c**3),
    (r"\prod\limits_{i=1}^{2}(1+x_i)(1-x_{i+1})", lambda a, b, c: (1 + a) * (1 - b) * (1 + b) * (1 - c)),
    ("∏ᵢ₌₁²(1+xᵢ) ∏ᵢ₌₁²(1-i xᵢ)", lambda a, b: (1 + a) * (1 + b) * (1 - a) * (1 - 2 * b)),
    ("Sum_{1<=i<j<=3} (j-i) x_i x_j", lambda a, b, c: a * b + 2 * a * c + b * c),
    ("Sum_{i,j=1..2} i x_i x_j", lambda a, b: (a + 2 * b) * (a + b)),
    ("Sum_{i=1..3} Product_{j=i+2..3} x_j", lambda c: c + 2),
    ("Sum_{i=1..2, j=1..i} x(i) y(j)", lambda a, b, c, d: a * c + b * c + b * d),
    ("sum((-1)^k binomial(3,k) x^k/k!, k=0..3)", lambda x: 1 - 3 * x + 3 * x**2 / 2 - x**3 / 6),
    ("Sum[x[i], {i, 1, 2}]^2 - Product(x[i], (i, 1, 2))", lambda a, b: (a + b) ** 2 - a * b),
    ("1-x1-...-x4", lambda a, b, c, d: 1 - a - b - c - d),
    ("x4 + … + x1", lambda a, b, c, d: a + b + c + d),
    ("x1+2x2+...+4x4", lambda a, b, c, d: a + 2 * b + 3 * c + 4 * d),
    ("x1x2+...+x3x4+x4x1", lambda a, b, c, d: a * b + b * c + c * d + d * a),
    (r"1+x^2+x^4+\cdots+x^{8}", lambda x: 1 + x**2 + x**4 + x**6 + x**8),
    ("x+x^2/2+...+x^4/4", lambda x: x + x**2 / 2 + x**3 / 3 + x**4 / 4),
    ("1/((1-x)...(1-x^3))", lambda x: 1 / ((1 - x) * (1 - x**2) * (1 - x**3))),
    ("1/(1-x)/.../(1-3x)", lambda x: 1 / ((1 - x) * (1 - 2 * x) * (1 - 3 * x))),
    ("(1+x(1))*...*(1+x(3))/2", lambda a, b, c: (1 + a) * (1 + b) * (1 + c) / 2),
    ("k + x1 ... x3", lambda k, a, b, c: k + a * b * c),
]


@pytest.mark.parametrize(("text", "meant"), SPELLINGS, ids=[ascii(text) for text, _ in SPELLINGS])
def test_a_spelling_reads_as_what_it_means(text, meant):
    problem = read_problem(text)
    point = [fmpq(prime, 101) for prime in (3, 7, 13, 29, 53)[: len(problem.variables)]]
    assert Tape(problem.function).value(point) == meant(*point)
    again = read_problem(problem.reading)
    assert (again.function, again.variables, again.warnings) == (problem.function, problem.variables, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[(text, "ambiguous") for text in ("1/2x", "1/(1-x)(1-y)", "x/yz", "2^3^2*x", "2½x", "x -\n- y")],
        *[(text, "ambiguous") for text in ("2e-3+e", "x+x(2)", "Product_{i=1..2} (1+x_i)/2", "Sum_{i=1..2} xi")],
        *[(f"Sum_{{i,j=1..2}} {body}", "ambiguous") for body in ("x_{ij}", "x_ij", "x^2i")],
        ("Product_{i=1..2} Sum_{j=1..2} x_{i,j} y", "ambiguous"),
        ("1/Sum_{i=0..2} x^i * y", "ambiguous"),
        *[(text, "ellipsis") for text in ("1+x+...", "x+...+y", "1-x+x^2-...+x^6", "1+x^2+...+x^10", "0.33...x")],
        *[(text, "equal steps") for text in ("x1+x2+x4+...+x16", "x1+4x2+...+25x5", "x1+x3+...+x6", "x1-x2+x3+...+x7")],
        ("Sum_{i=1..d} x_i", "whole number"),
        *[(text, "zero") for text in ("1/(x-x)", "x*0^-1", "1/(1/((1+x)^2-1-2x-x^2))", "x+(x(1+x)-x-x^2)^-1*0")],
        *[(text, "operator is missing") for text in ("(1+x)2", "1 000x", "1/(1-x)\n1/(1-y)")],
        *[(text, "for a root") for text in ("(1-4x)^-1/2", "1/(1-4x)^1/2", "x**1/3")],
        ("  1\n-------\n1 - x - y", "fraction bar"),
        ("1/(1-x*A000108(x))", "OEIS number"),
        ("f(x)/(1-x)", "looks like a function"),
        ("Sum_{i=1..2} x_i + y_i", "no value here"),
        ("Sum_{i=5..1} x_i", "backwards"),
        ("Sum_{i=1..2} x_{i-2}", "0 or more"),
        ("Sum_{i=1..2} Sum_{i=1..2} x_i", "already in use"),
        ("1/(1-0,5x)", "decimals with a point"),
        ("1/(1-х)", "CYRILLIC"),
        ("1/(1-x]", "cannot close"),
        ("1/(x+y)", "not a power series"),
        ("1-x = y", "unknown of this equation"),
        (" ", "empty"),
        ("42", "no variables"),
        ("__import__('os')", "not understood"),
    ],
)
def test_doubtful_text_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1/(1-wxz)", "'wxz' as 'w*x*z'"),
        ("1/(1-4x)^3/2", "fractional power"),
        ("x2y", "'x2y' as 'x2*y'"),
        ("1/(1-x-x2)", "write x^2"),
        ("1e5x", "power of ten"),
        ("x(1)+x(2)", "subscripts"),
        ("w(1+x)", "times the bracket"),
        ("x+y\nx+z", "line break"),
        ("x1+x3+...+x7", "2*k+1"),
        ("1/(1-I*x)", "imaginary"),
        ("1/(1-e*x)", "write exp(1)"),
        ("- 1/(1-x)", "minus sign"),
        ("F(x,y,z) = x+y", "taken as x, y, not as x, y, z"),
    ],
)
def test_a_convention_that_may_surprise_is_named(text, warning):
    assert warning in " ".join(read_problem(text).warnings)


def test_the_reading_keeps_the_order_and_the_compact_form():
    assert read_problem("1/(1-y-3x^2y)").reading == "1/(1 - y - 3*x^2*y)"
    assert read_problem("1/(2-(1+x1)...(1+x1000))").reading == "1/(2 - Product_{k=1..1000} (1 + x_k))"


@pytest.mark.parametrize(
    ("text", "place", "marked"),
    [
        ("1/(1-x-y", "column 3", "("),
        ("1 − x²\n + y*)", "line 2, column 6", ")"),
        ("x+" * 99 + "?+x", "column 199", "?"),
    ],
)
def test_an_error_points_at_its_place(text, place, marked):
    with pytest.raises(InputError, match=place) as caught:
        read_problem(text)
    _, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^")] == marked


def test_an_error_passes_no_control_character_on():
    with pytest.raises(InputError) as caught:
        read_problem("x + \x1b[2J")
    assert "\x1b" not in str(caught.value)


def test_variables_come_in_natural_order_unless_listed():
    assert read_problem("y+x10+X+x2+x+a").variables == ("a", "x", "X", "x2", "x10", "y")
    problem = read_problem("up + 2updown + x[1]", variables="up, x_1 down")
    assert problem.variables == ("up", "x_1", "down")
    assert problem.function is read_problem("a + 2a*c + b").function
    assert read_problem("F(up, down) = up + down").variables == ("down", "up")


@pytest.mark.parametrize(
    ("variables", "cause"),
    [("x", "'y' is not among"), ("x,y,x", "twice"), ("x,y,2", "cannot name"), ({"x", "y"}, "in order"), ([], "empty")],
)
def test_a_bad_list_of_variables_is_refused(variables, cause):
    with pytest.raises(InputError, match=cause):
        read_problem("x+y", variables=variables)


@pytest.mark.parametrize(
    "direction",
    ["3/2,0", "(1.5, 0)", "3 / 2  0", "x_2=0, x[1] = 1.5", [1.5, 0], (Fraction(3, 2), fmpq(0)), {"x2": 0, "x1": "3/2"}],
)
def test_directions_are_exact(direction):
    assert read_problem("x1+x2", direction).direction == (Fraction(3, 2), 0)


@pytest.mark.parametrize(
    ("direction", "cause"),
    [
        ("1,1,1", "2, not 3"),
        ("1,-1", "y is negative"),
        ("0,0", "all zeros"),
        ("1,,2", "empty entry"),
        ("x=1", "no entry for y"),
        ("x=1,2", "every entry"),
        ("x=1,x=2", "twice"),
        ("x=1,z=2", "names 'z'"),
        ("1,1/0", "divides by zero"),
        ("1,1e31", "limit"),
        ([1, 1 / 3], "looks rounded"),
        ([1, float("nan")], "not a number"),
        ([1, True], "not a number"),
        ({1, 2}, "in order"),
    ],
)
def test_a_bad_direction_is_refused(direction, cause):
    with pytest.raises(InputError, match=cause):
        read_problem("x+y", direction)
