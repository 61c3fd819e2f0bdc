"""Long runs, far terms, and the user's own sequence."""

import json
from dataclasses import replace
from fractions import Fraction
from math import comb, factorial

import pytest
from flint import fmpq, fmpz

import diagnum
from diagnum.cli.main import main
from diagnum.differential import derive
from diagnum.problem import Factorial
from diagnum.reading import read_problem
from diagnum.report import coefficients as pages
from diagnum.studies.terms import first_terms, term_at

APERY = "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))"


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def test_coefficients_are_a_sequence():
    found = diagnum.coefficients("1/(1-x-y)", count=5)
    assert (len(found), found[-1], found[1:3], list(reversed(found))) == (5, 70, (2, 6), [70, 20, 6, 2, 1])
    assert 20 in found and found.index(6) == 2


def test_a_recurrence_reaches_what_the_box_cannot():
    assert diagnum.coefficients(APERY, count=701)[700] == apery(700)
    assert list(diagnum.coefficients(APERY, at=1000, timeout=60)) == [apery(1000)]


def test_a_guessed_recurrence_is_never_used(monkeypatch):
    honest = derive.proved_equation
    guess = {"assumptions": ("guessed",), "terms": lambda count: [fmpq(0)] * count}
    monkeypatch.setattr(derive, "proved_equation", lambda *arguments: replace(honest(*arguments), **guess))
    with pytest.raises(diagnum.Refusal) as refusal:
        diagnum.coefficients(APERY, at=1000)
    assert refusal.value.reason == "too-large"


@pytest.mark.parametrize(
    ("function", "direction", "n", "term"),
    [
        ("x/(1-x-x^2)", None, 100_001, fmpz.fib_ui(100_001)),
        ("1/((1-x)*(1-x^2))", (3,), 10**20, 3 * 10**20 // 2 + 1),
        ("(1+x^9)/(3-x)", None, 5, fmpq(1, 3**6)),
        ("1+5*x^7", None, 7, 5),
        ("1/(1-x-y)", ("1/2", "1/3"), 6000, comb(5000, 2000)),
        ("1/(1-x-y)", None, 0, 1),
        ("(1-sqrt(1-4*x))/(2*x)", None, 20_000, fmpz.bin_uiui(40_000, 20_000) // 20_001),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_far_terms(function, direction, n, term):
    assert diagnum.coefficients(function, direction, at=n)[0] == term


@pytest.mark.parametrize(
    ("function", "options"),
    [
        ("1/(1-10^1000*x)", {"count": 10_000}),
        ("1/(1-10^1000*x*y)", {"count": 10_000}),
        ("1/((1-x/10^1000)*(1-y))", {"count": 10_000}),
        ("1/(1-10^1000*x) + 1/(1-x)", {"count": 10_000}),
        ("1/sqrt(1-10^1000*x)", {"count": 10_000}),
        ("x/(1-x-x^2)", {"at": 10**12}),
        ("1/(1-x-y)", {"at": 10**30}),
        ("exp(x)", {"at": 10**9}),
    ],
)
def test_terms_that_would_not_fit_are_refused(function, options):
    with pytest.raises(diagnum.Refusal, match="GB") as refusal:
        diagnum.coefficients(function, **options)
    assert refusal.value.reason == "too-large"


def test_factorials_and_given_terms():
    one = Fraction(1)
    factorials = (Factorial(2 * one, -2 * one, 1), Factorial(one, one, -2))
    problem = replace(read_problem("1/(1-x-y)"), factorials=factorials, initial=(fmpq(7),))
    expected = [7] + [fmpq(comb(2 * n, n) * factorial(2 * n - 2), factorial(n + 1) ** 2) for n in range(1, 9)]
    assert first_terms(problem, 9) == [term_at(problem, n) for n in range(9)] == expected


def test_the_command(capsys, monkeypatch):
    assert main(["coefficients", "1/(1-x-y)", "--at", "5", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["at"], data["coefficients"]) == (5, ["252"])
    assert main(["coefficients", "1/(1-x-y)", "--at", "5", "--b-file"]) == 0
    assert capsys.readouterr().out == "5 252\n"
    for words in (["--at", "5", "--count", "3"], ["--at", "-1"], ["--at", "5", "--direction", "1/2,1"]):
        assert main(["coefficients", "1/(1-x-y)", *words]) == 2
    monkeypatch.setattr(pages, "_MOST_CHARACTERS", 100)
    assert main(["coefficients", "1/(1-x-y)", "--count", "50"]) == 3


@pytest.mark.parametrize(
    ("sequence", "term"),
    [
        (
            "a(n) = Sum_{k=0..n} binomial(n,k)^2/(k+1)",
            lambda n: sum(fmpq(comb(n, k) ** 2, k + 1) for k in range(n + 1)),
        ),
        ("E.g.f.: exp(exp(x)-1)", fmpz.bell_number),
    ],
)
def test_a_sequence_gives_its_own_terms_and_shows_its_reading(sequence, term):
    found = diagnum.coefficients(sequence, count=9)
    assert list(found) == [term(n) for n in range(9)] and diagnum.coefficients(sequence, at=300)[0] == term(300)
    assert "n  a(n)" in str(found) and found.to_dict()["translation"]["function"] in str(found)


def test_a_far_term_of_a_function_of_high_powers():
    problem = read_problem("1/(1-x^50-y^50-x^50*y^50)")
    assert term_at(problem, 100_000) == sum(comb(2000, k) * comb(2000 + k, k) for k in range(2001))
    assert term_at(problem, 100_001) == 0
