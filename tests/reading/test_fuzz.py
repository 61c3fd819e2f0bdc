"""DIAGNUM_FUZZ sets the number of examples, for a longer run."""

import os

from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from diagnum.algebra.tape import Tape
from diagnum.errors import InputError
from diagnum.reading import read_problem

many = settings(max_examples=int(os.environ.get("DIAGNUM_FUZZ", "200")))

POINT = {"x": fmpq(3, 101), "y": fmpq(-7, 103), "z1": fmpq(13, 107)}
PIECES = [
    *"xyzeik()()[]{}+-+-*/^_,.=!<;$ 0123²⁻₁ᵢ½α∑…\n",
    *["x1", "x_i", "(1+x)", "(1-x_k)", "..", "...", "+...+", "1e2", "**", "<=", "F(x)=", "sum(", ",i=1..2)", "0.5"],
    *["Sum_{i=1..3}", "Product_{k=0..2}", r"\sum_{i=1}^", r"\frac", r"\over ", r"\left(", "binomial(", "Sum_{"],
    *[
        "n",
        "n!",
        "[x^n]",
        "a(n)=",
        "C(n,k)",
        "floor(",
        "exp(",
        "sqrt",
        "Pi",
        "oo",
        ">=",
        "A(x)",
        "^n",
        "/x",
        "max(",
        "\\2",
    ],
]
SEEDS = [
    "1/(1-x-y-xy)",
    "1/(2-Product_{i=1..3} (1+x_i)^i)",
    r"\frac{1}{1-\sum_{1\le i<j\le 3} x_{i}x_{j}}",
    "F(x,y) = (1+x+x^2+...+x^5)/((1-x(1))*...*(1-x(3)));",
    "Sum[binomial(3,k) x[k]^2/k!, {k,0,3}] + x1 x2 ... x4",
    r"\sqrt[3]{1-x} + e^{x}\sin^2 y + Product_{k>=1} (1+x^k)^k",
    "A(x) = x + A(x)^2/(1-x), with A(x) = x + x^2 + ...",
    "a(n) = Sum_{k=0..floor(n/2)} (-1)^k*C(n-k,k)^2*k!/(k+1)!",
    "a(n) = n! * [x^(2n+1)] (1+x)^n/(1-x)^(n+1) for n > 0",
    "Constant term of (x + 1/x + y)^(2*n)*(1-1/y)",
    "(1+y)/(x*(1-t*(x+1/x+y)))",
    "Table[Sum[Binomial[n,k] 2^k/(k+1), {k,0,n}], {n,0,9}]",
]


def read_or_refuse(text):
    try:
        problem = read_problem(text)
    except InputError as error:
        assert str(error).replace("\n", "").isprintable()
    else:
        assert read_problem(problem.reading, variables=problem.variables).function is problem.function


@many
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_read_or_refused(text):
    read_or_refuse(text)


@many
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 55), st.integers(0, 3), st.sampled_from(["", *PIECES])), max_size=3),
)
def test_a_damaged_function_is_read_or_refused(text, edits):
    for at, cut, piece in edits:
        text = text[:at] + piece + text[at + cut :]
    read_or_refuse(text)


def combined(choice):
    (form, operation), (left, a), (right, b) = choice
    return form.replace("A", left).replace("B", right), operation(a, b)


OPERATIONS = [
    *[(form, lambda a, b: a + b) for form in ("A+B", "A + (B)", "B\n+A")],
    *[(form, lambda a, b: a - b) for form in ("A-(B)", "A − [ B ]", "-(B)+A")],
    *[(form, lambda a, b: a * b) for form in ("(A)(B)", "(A)·(B)", r"\left(A\right) \cdot {B}")],
    *[(form, lambda a, b: a / (1 + a * a + b * b)) for form in (r"\frac{A}{1+(A)^2+(B)²}", "(A)/(1+(B)**2+(A)^{2})")],
    ("Sum_{k=1..2} k^2 x + A", lambda a, b: 5 * POINT["x"] + a),
    ("3x^2y(A)-0.5(B)", lambda a, b: 3 * POINT["x"] ** 2 * POINT["y"] * a - b / 2),
]
leaves = st.sampled_from([*POINT.items(), ("z_1", POINT["z1"]), ("z[1]", POINT["z1"]), ("2.5", fmpq(5, 2))])
expressions = st.recursive(
    leaves, lambda parts: st.tuples(st.sampled_from(OPERATIONS), parts, parts).map(combined), max_leaves=8
)


@many
@given(expressions)
def test_a_random_spelling_has_the_value_it_was_built_with(expression):
    text, value = expression
    problem = read_problem(text, variables=list(POINT))
    assert Tape(problem.function).value(list(POINT.values())) == value
