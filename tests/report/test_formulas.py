"""The formulas that people paste are read back as written, and compared with exact coefficients."""

from fractions import Fraction
from math import comb, factorial

import mpmath
import pytest
import sympy
from report.reading_back import read_oeis

import diagnum

N = sympy.Symbol("n")


def linear_recurrence(weights, n):
    """[x^n] 1/(1 - Σ weights[j]·x^(j+1))."""
    values = [1]
    for _ in range(n):
        values.append(sum(weight * value for weight, value in zip(weights, reversed(values), strict=False)))
    return values[n]


def delannoy(n, weight=1):
    return sum(comb(n, k) * comb(2 * n - k, n) * weight**k for k in range(n + 1))


def third(n):
    return factorial(n) // factorial(n // 3) ** 3 if n % 3 == 0 else 0


SEQUENCES = [
    pytest.param("1/(1-x-y-x*y)", None, delannoy, id="plain"),
    pytest.param("-1/(1+x-y)", None, lambda n: -((-1) ** n) * comb(2 * n, n), id="alternating"),
    pytest.param("1/(1-x-y+2*x*y)", None, lambda n: delannoy(n, -2), id="quarter turns"),
    pytest.param("1/(1-x-y+3*x*y)", None, lambda n: delannoy(n, -3), id="oscillating"),
    pytest.param("1/(1-x^3-y^3)", None, lambda n: 0 if n % 3 else comb(2 * n // 3, n // 3), id="zero classes"),
    pytest.param("(1+5*x*y)/(1-x^2-y^2)", None, lambda n: comb(n // 2 * 2, n // 2) * 5 ** (n % 2), id="two classes"),
    pytest.param("1/(1-x-y-z)", "1/3,1/3,1/3", third, id="stride"),
    pytest.param("1/(1-x+3*x^2)", None, lambda n: linear_recurrence([1, -3], n), id="one variable"),
    pytest.param("(1-9*x)/(1+x+3*x^2)", None, lambda n: (r := linear_recurrence)([-1, -3], n) - 9 * r([-1, -3], n - 1)),
    pytest.param("1/((1-x)*(1-x^20))", None, lambda n: n // 20 + 1, id="long period"),
]


def read_oeis_line(line, n):
    """The value that the line gives at n without its error term, and whether it claims ~."""
    with mpmath.workdps(40):
        printed = read_oeis(line)
        return sympy.Float(printed.value(n), 30), printed.is_equivalent(n)


@pytest.mark.parametrize(("function", "direction", "exact"), SEQUENCES)
def test_every_form_meets_the_exact_coefficients(function, direction, exact):
    answer = diagnum.asymptotics(function, direction, digits=25)
    line, expression = answer.to_oeis(), answer.to_sympy()
    assert line.isascii() and "\n" not in line
    sizes = range(600, 607)
    growth = Fraction(float(answer.growth))
    envelope = max(abs(exact(n)) / growth**n for n in sizes)
    for n in sizes:
        written, is_equivalent = read_oeis_line(line, n)
        values = [written, expression.subs(N, n).evalf(30)]
        if n % answer.stride == 0:
            values.append(sympy.Float(answer.evaluate(n).mid().str(30, radius=False), 30))
        for value in values:
            assert 25 * abs(value - exact(n)) <= (abs(exact(n)) if is_equivalent else envelope * growth**n)


def test_an_oscillating_sequence_is_not_said_to_be_equivalent():
    line = diagnum.asymptotics("1/(1-x-y+3*x*y)").to_oeis()
    assert "cos(" in line and "~" not in line and "O(n^(-3/2))" in line


def test_higher_terms_are_pasted_with_their_error():
    line = diagnum.asymptotics("1/(1-x-y-x*y)", terms=3).to_oeis()
    assert "O(n^(-7/2))" in line
    assert abs(read_oeis_line(line, 300)[0] / delannoy(300) - 1) < 1e-8


def test_the_page_shows_the_input_the_formula_the_point_and_the_proof():
    page = str(diagnum.asymptotics("1/(1 - x - y - xy)", digits=10))
    # 3 + 2√2, √2 - 1, and the paper's constant
    for expected in ("F(x, y) = 1/(1 - x - y - x*y)", "5.828427125", "0.4142135624", "0.5726816326", "n^(-1/2)", "b0"):
        assert expected in page
    assert "Proved" in page and "Warning" in page


def test_a_page_for_a_thousand_variables_is_short():
    page = str(diagnum.asymptotics("1/(2 - Product_{i=1..1000} (1+x_i))"))
    assert len(page) < 2000 and "x1000" in page and "n^(-999/2)" in page


def test_a_vanishing_diagonal():
    answer = diagnum.asymptotics("1/(1-x*y^2)")
    assert all("for all large" in form for form in (str(answer), answer.to_oeis(), answer.to_latex()))
    assert answer.to_sympy() == 0 and answer.evaluate(50).is_zero()


@pytest.mark.parametrize(("function", "direction", "exact"), SEQUENCES)
def test_latex_is_well_formed(function, direction, exact):
    from matplotlib.mathtext import MathTextParser

    latex = diagnum.asymptotics(function, direction, terms=2).to_latex()
    first, *rows, last = latex.splitlines()
    assert (first, last) == (r"\begin{aligned}", r"\end{aligned}") and latex.isascii()
    for row in rows[:2] + rows[-1:]:
        assert row.count("&") == 1
        MathTextParser("path").parse("$" + row.replace("&", "").removesuffix(r"\\").replace("pmod", "mathrm") + "$")
