"""`diagnum recurrence` and `diagnum.recurrence`."""

import json
import subprocess
import sys

import pytest
from flint import fmpq, fmpz_poly

import diagnum


def run(*arguments):
    command = [sys.executable, "-m", "diagnum", "recurrence", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("function", "line"),
    [
        # Franel (1894), Apéry (1979), and the central Delannoy numbers.
        ("1/(1-x-y-z+4*x*y*z)", "n^2*a(n) = (7*n^2-7*n+2)*a(n-1) + 8*(n-1)^2*a(n-2) for n >= 2."),
        ("1/((1-x-y)*(1-z-w)-x*y*z*w)", "n^3*a(n) = (2*n-1)*(17*n^2-17*n+5)*a(n-1) - (n-1)^3*a(n-2) for n >= 2."),
        ("1/(1-x-y-x*y)", "n*a(n) = 3*(2*n-1)*a(n-1) - (n-1)*a(n-2) for n >= 2."),
        ("(1-sqrt(1-4*x))/(2*x)", "(n+1)*a(n) = 2*(2*n-1)*a(n-1) for n >= 1."),
        ("1/((1-x-y)*(1-u-v))", "n^2*a(n) = 4*(2*n-1)^2*a(n-1) for n >= 1."),
        ("x/(1-x-x^2)", "a(n) = a(n-1) + a(n-2) for n >= 2."),
        ("(1+x^40)/(1-x-x^30)", "a(n) = a(n-1) + a(n-30) for n >= 41."),
        ("(1+x^70)/(1-x)^2", "a(n) = 2*a(n-1) - a(n-2) for n >= 71."),
        ("1/(1-x-x^3000)", "a(n) = a(n-1) + a(n-3000) for n >= 3000."),
        ("1/(1-x^3000-y^3000)", "n*a(n) = 4*(n-1500)*a(n-3000) for n >= 3000."),
        ("x^30/(1-2*x)", "a(n) = 2*a(n-1) for n >= 31."),
        ("1+x*y+5*x^3*y^3", "a(n) = 0 for n >= 4."),
        ("(x-y)/(1-x-y)", "a(n) = 0 for n >= 0."),
    ],
)
def test_known_recurrences(function, line):
    result = diagnum.recurrence(function)
    assert result.status == "proved" and result.to_oeis() == f"D-finite with recurrence: {line}"


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/(1-x-y-x*y)", "1/2,1/3"),
        ("1/(1-x-y-z-x*z)", "1,0,2"),
        ("sqrt(1-x-y-z)", "1,0,1"),
        ("(1+y^6)/(1-x^4-y^6-x^8*y^12)", "2,3"),
        ("exp(x^2)*sqrt(1-x^2-y^3)", "1,3"),
        ("(1-x^101)/(1-2*x+x^102)", None),
        ("(1-3*x^4)/((1-x/3-2*y/3)*(1-2*x/3-y/3))", "2,1"),
        ("(x^9+y^12)/(1-x-y)^2", None),
        ("E.g.f.: exp(x+x^2/2)", None),
        ("a(n) = binomial(2*n,n)/(n+1)", None),
        ("a(n) = Sum_{k=0..n} binomial(n,k)^2*k!", None),
        ("a(n) = Sum_{k=0..n-1} (-1)^k*binomial(n-1,k)^2*binomial(2*k,k)", None),
        ("a(n) = binomial(3*n,n-2)/(n+3) + 2^n", None),
    ],
)
def test_the_json_alone_gives_the_coefficients(function, direction):
    data = json.loads(json.dumps(diagnum.recurrence(function, direction).to_dict()))
    *earlier, leading = (fmpz_poly([int(entry) for entry in part]) for part in data["recurrence"])
    terms = [fmpq(entry) for entry in data["first_terms"]]
    for n in range(len(terms) - len(earlier), 30 - len(earlier)):
        assert n >= data["valid_from"]
        terms.append(-sum(part(n) * terms[n + i] for i, part in enumerate(earlier)) / leading(n))
    expected = diagnum.coefficients(function, direction, count=30)
    assert terms[:30] == list(expected) and data["stride"] == expected.stride and data["status"] == "proved"


def test_the_differential_equation_of_the_central_binomials():
    assert diagnum.recurrence("1/(1-x-y)", timeout=60).differential_equation == ((2,), (-1, 4))


def test_a_guess_is_marked_in_every_form():
    result = diagnum.recurrence("log(1-x-y)")
    assert result.status == result.to_dict()["status"] == "conditional"
    assert result.to_oeis().startswith("Conjecture: ") and "guessed" in result.to_latex()
    assert "(guessed)" in str(result) and "proved" not in str(result)


def test_exit_statuses():
    assert json.loads(run("1/(1-x-y)", "--json").stdout)["recurrence"] == [["-2", "-4"], ["1", "1"]]
    assert run("1/(1-x-y)", "--oeis", "--latex").returncode == 2
    refused = run("tan(x)", "--json")
    assert refused.returncode == 3 and json.loads(refused.stdout)["reason"] == "not-applicable"
