"""What is printed exactly, and that nothing spurious is printed."""

import pickle
import re
import subprocess
import sys
import time
from fractions import Fraction

import mpmath
import pytest
from report.reading_back import read_oeis, read_text

import diagnum
from diagnum.runtime.budget import reporting_to


def formula_of(function, direction=None, **options):
    return str(diagnum.asymptotics(function, direction, **options)).split("\n\n")[1]


@pytest.mark.parametrize(
    ("function", "line"),
    [
        # Stirling's formula gives the first four.
        ("1/(1-x-y)", "a(n) ~ 4^n / sqrt(Pi*n)."),
        ("1/(1-x-y-z)", "a(n) ~ sqrt(3) * 27^n / (2*Pi*n)."),
        ("-1/((1+x-y)*(1-u-v))", "a(n) ~ -16^n * (-1)^n / (Pi*n)."),
        ("1/((5-5*x-5*y)*(1-2*u-2*v))", "a(n) ~ 64^n / (5*Pi*n)."),
        ("1/((1-x)*(1-x^2)*(1-x^3))", "a(n) ~ n^2/12."),
        ("a(n) = binomial(2*n,n)/(n+1)", "a(n) ~ 4^n / (sqrt(Pi)*n^(3/2))."),
        ("a(n) = (2*n)!/n!", "a(n) ~ n! * 4^n / sqrt(Pi*n)."),
        ("1/sqrt(1-x-y)", "a(n) ~ sqrt(2) * 4^n / (2*Pi*n)."),  # binomial(4n, 2n)·binomial(2n, n)/16^n
        ("x/(1-x-x^2)", "a(n) ~ sqrt(5) * ((1 + sqrt(5))/2)^n / 5."),
        ("1/(1-2*x^2)", "a(n) = 2^(n/2) for n == 0 (mod 2); a(n) = 0 otherwise, for all large n."),
    ],
)
def test_lines_to_paste(function, line):
    assert diagnum.asymptotics(function, exact=True).to_oeis() == line


def test_a_number_with_no_short_form_gets_its_minimal_polynomial():
    line = diagnum.asymptotics("1/(1-x-x^2-x^3)", exact=True).to_oeis()
    assert line.startswith("a(n) ~ c * d^n, where d = 1.83928675521416... is a root of d^3 - d^2 - d - 1 and c = ")


def test_a_guess_never_stands_in_a_formula():
    answer = diagnum.asymptotics("1/(1-x-y-z+4*x*y*z)", exact=True)
    assert not answer.exact.constants[0].form.proved and "a guess" in str(answer)
    assert "Pi" not in answer.to_oeis() and "c * 8^n / n" in answer.to_oeis()


def test_a_sequence_is_shown_with_its_first_terms_and_its_diagonal():
    answer = diagnum.asymptotics("a(n) = Sum_{k=0..n} binomial(n,k)^3")
    reading, terms, diagonal, _, formula, *_ = str(answer).splitlines()
    assert reading.startswith("a(n) = Sum") and "1, 2, 10, 56, 346" in terms and "where F(" in diagonal
    assert formula.startswith("a(n) = C · 8^n") and answer.to_latex().splitlines()[1].startswith("a(n) &=")
    loaded = diagnum.Answer.from_dict(answer.to_dict())
    assert str(loaded) == str(answer) and loaded.evaluate(10**20).overlaps(answer.evaluate(10**20))


def test_a_function_that_is_not_rational_says_why_it_has_no_forms():
    answer = diagnum.asymptotics("exp(x)/(1-x-y)", exact=True)
    assert answer.exact.growth_minpoly == (-4, 1) and answer.exact.constants[0].form is None
    assert "is not rational" in str(answer)
    assert formula_of("log(1/(1-x))/(1-x)").startswith("f[n] = log(n) + C2 + O(")


def test_rational_and_quadratic_numbers_are_shown_as_such():
    assert formula_of("1/((1-x)*(1-x^2)*(1-x^3))").startswith("f[n] = n^2/12 · (1 + O(n^(-1)))")
    assert "(27/4)^n" in formula_of("1/(1-x-y)", (2, 1))
    assert "= 3 + 2√2 " in formula_of("1/(1-x-y-x*y)")


@pytest.mark.parametrize("function", ["1/(1-x-y-x*y/10^90)", "1/(1-4*x-x^3/10^90)", "1/(1-(4+1/10^90)*x)"])
def test_a_number_that_only_looks_short_is_not_shown_so(function):
    assert " 4^n" not in formula_of(function) and "ρ = 4.0000" in formula_of(function)


def test_printing_is_the_same_after_a_pickle():
    answer = diagnum.asymptotics("1/((1-x)*(1-x^2)*(1-x^3))", terms=3)
    assert "n^2/12 + n/2 + 5/12   for n ≡ 1 (mod 6)" in str(answer) == str(pickle.loads(pickle.dumps(answer)))


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/((1-x+3*x^2)*(1-y+3*y^2))", None),
        ("1/((1-x+3*x^2)*(1+2*y+12*y^2))", None),
        ("1/((1-x+3*x^2)*(1-y+3*y^2))", "1/2,1/2"),
        ("1/(1-x+x^2)", None),
        ("(1+y)/(1-5*x-2*x^2*y^2)", None),
        ("(x-y)^2/(1-x-y-x*y)", None),
        ("(1+x)/(1-2*x+y/2-3*x*y)", (1, 2)),
        ("1/(1-x-y+3*x*y)", None),
        ("1/((1-x)^2*(1-y))-1/(3*(1-x)*(1-y)^2*(1-2*y/3))", None),
    ],
)
def test_nothing_spurious(function, direction):
    answer = diagnum.asymptotics(function, direction, terms=2)
    assert not re.search(r"(?<![\d.])0 ±", str(answer)) and "ρ1" not in str(answer)
    assert not any(term.coefficient.contains(0) for term in answer.terms)
    terms, points = answer.to_dict()["terms"], answer.to_dict()["points"]
    assert len({(term["base"]["re"][:12], term["base"]["im"][:12], term["power"]) for term in terms}) == len(terms)
    assert len({str((point["variables"], point["coordinates"])) for point in points}) == len(points)


@pytest.mark.parametrize("digits", [1, 15, 500])
def test_a_constant_is_not_written_as_two_cosines(digits):
    assert formula_of("1/((1-x+3*x^2)*(1-y+3*y^2))", digits=digits).count("cos") == 1


def test_bases_that_only_look_equal_are_kept_apart():
    answer = diagnum.asymptotics("1/((1-x+3*x^2)*(1-(1+1/10^60)*y+3*y^2))")
    assert len(answer.terms) == 4 and all(term.turn is None for term in answer.terms)


@pytest.mark.parametrize(
    ("function", "direction", "ratio"),
    [
        ("1/(1-x-x^2)", None, 0.381966),  # the other root's modulus over the first's
        ("1/((1-2*x)*(1-x)^5)", None, 0.5),
        ("1/((1-2*x)*(1-x))", "1/2", 0.5**0.5),
        ("1/((1-3*x)*(1-x)*(1-2*y)*(1+y))", (1, 2), 1 / 3),
        ("1/((1-3*x)*(1-2*y)) + 1/(1-x-y)", None, 4 / 6),
    ],
)
def test_the_rate_of_an_exponentially_small_error(function, direction, ratio):
    answer = diagnum.asymptotics(function, direction, digits=60)
    exact = diagnum.coefficients(function, direction, count=81).to_dict()["coefficients"]
    with mpmath.workdps(80):
        page, n = read_text(str(answer)), 80 * answer.stride
        assert ratio < page.names["δ"] < ratio + 0.002
        assert abs(int(Fraction(exact[80])) / page.value(n) - 1) < n**4 * page.names["δ"] ** n


@pytest.mark.parametrize("function", ["1/((1-x-2*y)*(1-2*x-y))", "exp(x) + 1/(1-x)", "1/(1-x) + sqrt(1-x/2)"])
def test_no_rate_is_claimed_where_poles_of_one_variable_are_not_all(function):
    assert "for some δ < 1" in formula_of(function)


def test_two_hundred_terms():
    answer = diagnum.asymptotics("1/(1-x-y)", terms=200, method="recurrence")
    assert max(map(len, str(answer).splitlines())) <= 120 and "c200 = " in answer.to_oeis()


@pytest.mark.parametrize("numerator", ["x-10^-40", "x+10^-40", "-x-10^-40", "x-1/9"])
def test_a_phase_near_a_right_angle_keeps_its_sign(numerator):
    function = f"({numerator})/(1-x+3*x^2)"
    line = diagnum.asymptotics(function, digits=21, exact=True).to_oeis()
    exact = Fraction(diagnum.coefficients(function, count=8).to_dict()["coefficients"][7])
    with mpmath.workdps(60):
        assert mpmath.almosteq(read_oeis(line).value(7), mpmath.mpf(exact.numerator) / exact.denominator, 1e-15)
    assert "arctan" in line or "10^" in numerator


def test_a_known_constant_is_not_also_given_as_a_ball_round_zero():
    assert formula_of("1/(1-x)^2+1/(1+x)^2+10^-50*x/(1-x^2)^2").endswith(f"C2 = 1/{2 * 10**50}")


def test_the_page_is_the_same_on_a_busy_machine(monkeypatch):
    """The clock jumps by 5 s at the first step of each exact computation."""
    function, clock, lost = "1/((1-x+3*x^2)*(1-y+3*y^2))", time.monotonic, {}
    page = str(diagnum.asymptotics(function))
    monkeypatch.setattr(time, "monotonic", lambda: clock() + sum(lost.values()))
    with reporting_to(lambda stage, _: lost.setdefault((stage, step), 5 * (stage == "finding closed forms"))):
        step = "settling"
        answer = diagnum.asymptotics(function)
        step = "printing"
        assert str(answer) == page
    assert sum(lost.values()) == 10


def test_the_plain_page_loads_nothing_that_is_only_for_other_forms():
    program = "import sys, diagnum; str(diagnum.asymptotics('1/(1-x-y-x*y)')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    unused = ["closed_forms.record", "closed_forms.decay", "closed_forms.settling", "report.latex", "report.records"]
    assert "diagnum.closed_forms.plain" in loaded and not {f"diagnum.{name}" for name in unused} & set(loaded)


def test_the_leading_constant_is_shown_however_many_follow():
    """The pole at 1 gives n/(7·101); the others have 53 cosines."""
    assert formula_of("1/((1-x^7)*(1-x^101))", terms=2).startswith("f[n] = n/707 + ")
