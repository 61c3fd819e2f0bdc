"""Sequences as people write them. The terms are those of the OEIS entry named, or of a closed form."""

from fractions import Fraction
from math import comb, factorial

import pytest
import sympy
from flint import fmpq

import diagnum
from diagnum.errors import InputError
from diagnum.extraction.sequence import sequence_terms
from diagnum.problem import Factorial
from diagnum.reading import read_problem, typed_variables
from diagnum.reading.sequences import problems
from diagnum.reading.sequences.linear import Eventually, Linear, N

n, k, j = sympy.symbols("n k j")

SEQUENCES = {
    "A005258 1 3 19 147 1251": [
        "a(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k). - _Some One_, Jan 01 2000",
        "Some numbers: a(n) = Sum_{k>=0} C(n,k)^2 C(n+k,k)",
        r"a_n = \sum_{k=0}^n \binom{n}{k}^2 {n+k \choose k}",
        r"$\sum_{0\le k\le n} \frac{n!\,(n+k)!}{k!^3 (n-k)!^2}$",
        "a := n -> add(binomial(n,k)^2*binomial(n+k,k), k=0..n);",
        "seq(sum(binomial(n,k)^2*binomial(n+k,k), k=0..n), n=0..20);",
        "Table[Sum[Binomial[n,k]^2 Binomial[n+k,k], {k,0,n}], {n,0,20}]",
        "(PARI) a(n) = sum(k=0, n, binomial(n,k)^2*binomial(n+k,k)) \\\\ _Some One_, Jan 01 2000",
        "a(m) = Sum_{k=0...m} (-1)^(m-k)*binomial(m,k)*binomial(m+k,k)^2",
        "Sum_{0 <= j, k <= n} (-1)^j*C(n,k)^2*C(n,j)*C(3*n-j-k,2*n)",
        sympy.Sum(sympy.binomial(n, k) ** 2 * sympy.binomial(n + k, k), (k, 0, n)),
    ],
    "A002893 1 3 15 93 639": [r"\sum_{i+j+k=n} \left(\frac{n!}{i!j!k!}\right)^2", "CT ((1+x+y)*(1+1/x+1/y))^n"],
    "A002426 1 1 3 7 19": [
        *["[x^n] (1+x+x^2)^n", "Coefficient of x^n in the expansion of (1+x+x^2)^n.", "coeff((1+x+x^2)^n, x, n)"],
        *["a[n_] := SeriesCoefficient[(1+x+x^2)^n, {x, 0, n}]", "polcoef((1+x+x^2)^n, n)", "[x^0] (1/x+1+x)^n"],
        *["Constant term in the expansion of (1+x+1/x)^n", "[x^0 t^n] 1/(1-t*(1+x+1/x))", "[x^n] exp(n*log(1+x+x^2))"],
        *["sum(k=0, n\\2, n!/(k!^2*(n-2*k)!))", r"\sum_{k=0}^{\lfloor n/2\rfloor} \binom{n}{2k}\binom{2k}{k}"],
        *["Sum_{j+2k=n} Multinomial[j,k,k]", "Sum_{k=0..[n/2]} C(n,2k)*C(2k,k)*[2-(-1)^(2k)]"],
        "sum(k=0, n-n\\2, C(n,2k)*C(2k,k))",
    ],
    "A000108 1 1 2 5 14": [
        *["a(n) = binomial(2n,n)/(n+1)", "C(2n,n) - C(2n,n+1)", "[x^n] (1+x)^(2n) - [x^(n+1)] (1+x)^(2n)"],
        *["a(0) = 1; a(n) = (1/n)*Sum_{k=1..n} C(n,k)*C(n,k-1) for n > 0", "Catalan(n)"],
        "a(n) = 0^n + Sum_{k=0..n-1} Catalan(k)*Catalan(n-1-k)",
        "a(n) = -[x^(n+1)] sqrt(1-4x)/2",
    ],
    "A126869 1 0 2 0 6": ["Sum_{k=0..floor(n/2)} 0^(n/2-k)*C(n,k)"],
    "A001405 1 1 2 3 6": ["binomial(n, floor(n/2))", "[x^ceiling(n/2)] (1+x)^n"],
    "A000670 1 1 3 13 75": ["E.g.f.: 1/(2-e^x)", "egf = 1/(2-exp(x))", "Sum_{k=0..n} k!*Stirling2(n,k)"],
    "A000522 1 2 5 16 65": ["Sum_{k=0..n} n!/k!", "Sum_{k=0..n} C(n,k)*k!", "Expansion of e.g.f. exp(x)/(1-x)"],
    "A000312 1 1 4 27 256": ["a(n) = n^n", "n! * [x^n] exp(n*x)"],
    "A008485 1 1 5 22 105": ["Coefficient of x^n in Product_{k>=1} 1/(1-x^k)^n."],
    "A000045 2 3 5 8 13": ["1/(x^2*(1-x-x^2))", "Fibonacci(n+3)", "a(n) = (Lucas(n+2) + Lucas(n+4))/5"],
    "A000984 2 6 20 70 252": ["[(x*y)^(n+1)] 1/(1-x-y)", "[x^(n+1)][y^(n+1)] 1/(1-x-y)", "1/(x*y*(1-x-y))"],
    "A000079 1 2 4 8 16": ["Sum_{k>=0} C(n,k-30)", "2^n", sympy.Sum(sympy.binomial(n, k), (k, 0, sympy.oo))],
}


@pytest.mark.parametrize(("terms", "text"), [(key, t) for key, texts in SEQUENCES.items() for t in texts], ids=ascii)
def test_a_spelling_has_its_terms_and_reads_back(terms, text):
    problem, expected = read_problem(text), terms.split()[1:]
    assert list(map(str, sequence_terms(problem, 5))) == list(problem.translation.first_terms[:5]) == expected
    again = read_problem(problem.reading, problem.direction, problem.variables)
    assert vars(again) | {"warnings": ()} == vars(problem) | {"warnings": ()}


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("Sum_{k=1..n} C(n,k)/k", "absorbed by none", "k"),
        ("Sum_{k=0..n} C(n,k)/(n-k)", "may be zero", "n-k"),
        ("Sum_{k=0..n} C(n,k)/(k^2+1)", "linear factors", "k^2"),
        ("Sum_{k=0..n} 1/C(n,k)", "do not combine", "C("),
        ("Sum_{k=0..n} (n-2k)!", "negative numbers", "!"),
        ("Sum_{k=0..n} 2^(k^2)", "linear", "(k^2"),
        ("Sum_{k>=0} C(k,n)/2^k", "finitely many", "Sum"),
        ("a(n) = C(n,n/2)", "whole number for every n", "C("),
        ("a(n) = n! + 1", "different factorials", "n!"),
        ("a(n) = a(n-1) + 1", "recurrences", "a(n-1"),
        ("[x^n] 1/(1-x-y)", "neither an index", "y"),
        ("[x^n] (1+n*x)^n", "may stand in exponents", "n"),
        ("[x^n] log(x)^n", "not a power series", "n"),
        ("[x^n] (1+x)^n + 1", "reaches past", "+ 1"),
        ("Constant term of (x+1/x)^n/Fibonacci(n)", "can be a divisor", "Fib"),
        ("T(n,k) = C(n,k)", "one index", "T"),
        ("Sum_{k=0..n} (n+k k)^2", "write binomial", "k)^2"),
        ("a(n) = [x^(-n/2)] 1/(x^3*(1-2x))", "whole for every n", "[x"),
        ("Sum_{k=0..n} 0^(30-k)*C(n,k)", "negative exponents", "(30-k"),
        ("Sum_{k=0..n} C(n,k)*2^[k/2]", "write floor", "[k/2]"),
        ("Sum_{k=0..n-[n/2]} C(n,k)", "write floor", "[n/2]"),
        ("a(n) = 2^(-n\\2)", "as PARI takes it", "n\\2"),
        ("Sum_{k=0}^2n C(n,k)", "where this range ends", "2n"),
        ("Sum_{k=0}^n-1 C(n,k)", "where this range ends", "n-1"),
        ("Table[2^n, {n,0,20,2}]", "in steps of 1", "Table"),
        ("a(0) = 1, a(0) = 2, a(n) = 2^n", "two different values", "a(0) = 2"),
    ],
)
def test_what_cannot_be_translated_is_named(text, cause, place):
    with pytest.raises(InputError, match=cause) as caught:
        read_problem(text)
    _, shown, caret = str(caught.value).split("\n")
    assert shown[caret.index("^") :].startswith(place)


@pytest.mark.parametrize(
    "text", ["1/(x*(x+y))", "1/(x+t/x)", "1/(4-x-1/x-y-1/y)", "1/(1-x/y-y/x)", "1/((x+t)*(1-t/x))", "exp(1/x)"]
)
def test_an_expansion_is_never_our_choice(text):
    with pytest.raises(InputError, match="vanishes at the origin"):
        read_problem(text)


def test_a_greens_function_keeps_its_power_series_with_a_warning():
    problem = read_problem("1/(3+x+1/x+y+1/y+(x+1/x)*(y+1/y)/2+(x-1/x+y-1/y)/5)")
    assert problem.translation is None and "several expansions" in problem.warnings[0]
    for text in ("Constant term of (x+1/x)^n/(1-1/x)", "[x^0] (3+x+1/x)^(-n)"):
        assert "several expansions" in read_problem(text).warnings[0]
    assert read_problem("[x^0] (x+1/x)^n/(1-x)").warnings == ()
    assert read_problem("(1-sqrt(1-4x))/(2x) + 1/(1-(1-sqrt(1-4x))/(4x))").warnings == ()


def test_conventions_are_named_where_they_matter():
    assert "upper entry" in read_problem("Sum_{k=0..n} C(n-2k,k)").warnings[0]
    assert "write floor" in read_problem("Sum_{k=0..n} [n!/(k!*(n-k)!)]^2").warnings[0]
    assert "no value at n = 0" in read_problem("Sum_{k=0..n} C(n,k)/n").warnings[0]
    for text in ("Sum_{k=0..n} C(n-k,k)", "Sum_{k=0..n} C(-n,k)", "Sum_{k=0..n} C(n+k-1,k)"):
        assert read_problem(text).warnings == ()
    with pytest.raises(InputError, match="SymPy would change"):
        read_problem(sympy.Sum(1, (j, k, n - k), (k, 0, n)))


def test_first_terms_that_differ_from_the_diagonal_are_kept():
    problem = read_problem("2^n + Sum_{k>=0} C(3,k-30-n)*C(1,n)")
    assert (problem.initial, problem.translation.valid_from) == ((9, 10), 2)
    assert sequence_terms(read_problem("a(n) = 1/(n-2), a(2) = 7"), 5) == [fmpq(-1, 2), -1, 7, 1, fmpq(1, 2)]


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("Sum_{k=0..n} C(n,k)^2*C(n+k,k)^2", 4),
        ("Sum_{k=0..n} Sum_{j=0..k} C(n,k)*C(k,j)", 1),
        ("Sum_{k=0..floor(n/2)} C(n-k,k)^2", 2),
        ("Sum_{k=0..n} k^2*C(n,k)*C(n+k,k)/(k+1)", 2),
    ],
)
def test_a_positive_sum_keeps_few_variables_and_its_positive_structure(text, variables):
    answer = diagnum.asymptotics(text, method="points")
    assert len(answer.variables) == variables and answer.status == "proved"
    assert variables == 1 or "P ≥ 0" in " ".join(answer.proof)


def test_factorials_stay_outside_the_diagonal():
    problem = read_problem("(2n)!/n! * [x^(2n)] (exp(x)-1)^n")
    assert problem.factorials == (Factorial(1, 0, -1), Factorial(2, 0, 1)) and problem.direction == (2, 1)
    assert sequence_terms(read_problem("E.g.f. 1/(1-x)", 2), 4) == [factorial(2 * m) for m in range(4)]


def test_a_laurent_function_takes_any_direction():
    problem = read_problem("1/(1-t*(x+1/x))", {"x": Fraction(-1, 2), "t": Fraction(3, 2)})
    assert problem.stride == 2 and sequence_terms(problem, 9) == [comb(3 * m, m) for m in range(9)]
    assert sequence_terms(read_problem("1/(1-n*(x+1/x))", "n=1,x=-2"), 4) == [1, 0, 0, 0]
    assert typed_variables("1/(1-t*(x+1/x))") == ("t", "x")


def test_a_formula_takes_no_direction():
    with pytest.raises(InputError, match="takes no direction"):
        read_problem("[x^n] (1+x)^(2n)", "2,1")
    with pytest.raises(InputError, match="no direction to choose"):
        typed_variables("[x^n] (1+x)^(2n)")


def test_a_stored_answer_is_evaluated_as_its_sequence():
    stored = diagnum.Answer.from_dict(diagnum.asymptotics("[x^(2n+1) y^n] 1/(1-x-y)", terms=3).to_dict())
    assert abs(stored.evaluate(3000) / comb(9001, 3000) - 1) < 1e-10


def test_a_wrong_translation_is_caught(monkeypatch):
    right = problems.translated
    monkeypatch.setattr(problems, "translated", lambda s: right(s)._replace(direction=(Fraction(2), Fraction(1))))
    with pytest.raises(InputError, match="differs from the formula"):
        read_problem("Sum_{k=0..n} C(n,k)^2")


def test_inequalities_are_proved_for_whole_points_and_large_n():
    index, proofs = Linear.of({1: 1}), Eventually()
    assert proofs.is_empty([index * 2 - 1, -(index * 2) + 1]) and proofs.start == 0
    assert not proofs.implies([index, N - index], N - index * 2)
    assert proofs.implies([index, N - index * 2], N - index - 3) and proofs.start == 5


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("0<=k<n/2", lambda n, k: 2 * k < n),
        ("k>n/2", lambda n, k: 2 * k > n),
        ("n/3<k<(2n+1)/3", lambda n, k: n < 3 * k < 2 * n + 1),
        ("0<=k<0.4*n", lambda n, k: 5 * k < 2 * n),
    ],
)
def test_a_strict_inequality_may_end_at_a_fraction(condition, holds):
    expected = [sum(comb(n, k) for k in range(n + 1) if holds(n, k)) for n in range(20)]
    assert sequence_terms(read_problem(f"Sum_{{{condition}}} C(n,k)"), 20) == expected
