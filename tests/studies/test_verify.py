import json
import sys
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import factorial, prod
from operator import is_

import pytest
from flint import acb, arb, fmpq

import diagnum
from diagnum.analysis.pipeline import investigate
from diagnum.cli.main import main
from diagnum.extraction.diagonal import diagonal_coefficients
from diagnum.findings import Findings, Term
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem
from diagnum.studies.verification.horizon import horizon_of
from diagnum.studies.verification.verdict import compare

DELANNOY, PERIODIC, OSCILLATING = "1/(1-x-y-x*y)", "1/(1-x^2-y^2)", "1/(1-y*(1+x-x^2))"


@pytest.mark.parametrize(
    ("function", "direction", "count"),
    [
        ("(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)", None, 200),
        (DELANNOY, (3, 2), 60),
        (DELANNOY, ("1/2", "1/3"), 60),
        ("1/(2-(1+x)*(1+y)*(1+z))", None, 50),
        (PERIODIC, None, 120),
        (OSCILLATING, None, 100),
    ],
)
def test_true_expansions_agree_at_the_claimed_orders(function, direction, count):
    result = diagnum.verify(function, direction, count=count)
    assert result.verdict == "agrees"
    assert result.agreeing_digits >= 15
    assert [order.claimed for order in result.orders] == [-1, -2, -3]
    assert [order.observed for order in result.orders] == pytest.approx([-1, -2, -3], abs=0.25)


def altered(findings, change, which=lambda term: True):
    return replace(findings, terms=tuple(replace(t, **change(t)) if which(t) else t for t in findings.terms))


def wrong_growth(findings, factor):
    return replace(altered(findings, lambda t: {"base": t.base * factor}), growth=findings.growth * factor)


FAULTS = {
    "constant": lambda f: altered(f, lambda t: {"coefficient": t.coefficient * (1 + arb(10) ** -10)}),
    "sign": lambda f: altered(f, lambda t: {"coefficient": -t.coefficient}),
    "second term": lambda f: altered(f, lambda t: {"coefficient": t.coefficient * 1.001}, lambda t: t.power < -1),
    "power": lambda f: altered(f, lambda t: {"power": t.power + Fraction(1, 2)}),
    "growth": lambda f: wrong_growth(f, 1.01),
    "error order": lambda f: replace(f, error_power=f.error_power - 1),
    "zeros": lambda f: replace(f, period=3, zero_classes=(1,)),
}


@pytest.mark.parametrize("function", [DELANNOY, PERIODIC, OSCILLATING])
def test_wrong_answers_are_caught(function):
    problem = read_problem(function)
    findings, exact = investigate(problem).findings(digits=60, terms=2), diagonal_coefficients(problem, 64)
    assert compare(findings, exact, 20).verdict == "agrees"
    for name, spoil in FAULTS.items():
        with working_precision(400):
            assert compare(spoil(findings), exact, 20).verdict == "disagrees", name


def test_the_extrapolated_constant_owes_nothing_to_the_answer():
    problem = read_problem("1/(1-x-y)")
    with working_precision(400):
        findings = wrong_growth(FAULTS["sign"](investigate(problem).findings(digits=60)), 2)
        result = compare(findings, diagonal_coefficients(problem, 100), 20)
        growth, power, constant = (comparison.extrapolated for comparison in result.comparisons)
        assert abs(growth - 4) + abs(power + 0.5) + abs(constant - 1 / arb.pi().sqrt()) < 1e-20


def test_exit_statuses_and_json(capsys, monkeypatch):
    assert main(["verify", DELANNOY, "--count", "60", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["agreeing_digits"] >= 15
    assert main(["verify", DELANNOY, "--count", "2"]) == 3
    assert main(["verify", "(x-y)/(1-x-y)", "--count", "20"]) == 0
    task = sys.modules["diagnum.studies.verification.rounds"]
    monkeypatch.setattr(task, "compare", lambda findings, *rest: compare(FAULTS["sign"](findings), *rest))
    assert main(["verify", DELANNOY, "--count", "60"]) == 4
    assert "Disagrees." in capsys.readouterr().out


def test_plot(tmp_path):
    path = tmp_path / "errors.svg"
    assert main(["verify", DELANNOY, "--count", "40", "--plot", str(path)]) == 0
    assert "claimed -3" in path.read_text()
    assert main(["verify", "1/(1-2*x)", "--count", "40", "--plot", str(path)]) == 0
    assert main(["verify", DELANNOY, "--plot", str(tmp_path / "absent" / "errors.png")]) == 2


@pytest.mark.parametrize(
    ("function", "terms", "count"),
    [
        ("1/((1-x)*(1-x^5)*(1-x^10)*(1-x^25))", None, 800),  # fainter terms have a longer period
        ("1/((1-x+3*x^2)*(1-y^3))", None, 120),  # bases that merge in each residue class
        ("1/((1+x^7)*(1-x^2))", 1, 200),  # every twelfth term lies on a line of the wrong slope
        ("1/((1-x^8)*(1-x^13))", 2, 120),  # too many classes to fit, but the formula is exact
    ],
)
def test_periodic_answers_agree(function, terms, count):
    assert diagnum.verify(function, terms=terms, count=count).verdict == "agrees"


@pytest.mark.parametrize(
    ("function", "count"),
    [
        ("1/(2 - Product_{i=1..200} (1+x_i))", 6),
        ("1/(1 - x^2 - y^2 - x/10^30)", 60),
        ("1/((1-x)*(1-x*(1-1/10^30)))", 60),
        ("1/((1-x)*(1-x^100))", 80),
        ("1/(1-x) + 1/(10^300*(1-2*x))", 100),
        ("1/(1-x) + x^100/(1-2*x)", 60),
        ("1/((1+x^11)*(1-x^10))", 100),
        ("(1+x)^500", 100),
        ("x^500", 100),
    ],
)
def test_a_formula_that_sets_in_late_is_inconclusive(function, count):
    assert diagnum.verify(function, count=count, terms=1).verdict == "inconclusive"


@pytest.mark.parametrize("function", ["1/(1-1000*x-y)", "1/((1-x^8)*(1-x^13))", "1/((1-x+3*x^2)*(1-y^3))"])
def test_the_excuses_do_not_shelter_a_wrong_constant(function):
    problem = read_problem(function)
    findings, exact = investigate(problem).findings(digits=60, terms=2), diagonal_coefficients(problem, 220)
    with working_precision(400):
        assert compare(FAULTS["constant"](findings), exact, 20, horizon_of(problem)).verdict == "disagrees"


def formula(growth, terms, error, **more):
    """Findings that owe nothing to the analysis. A term is (power, power of the logarithm, coefficient)."""
    listed = tuple(Term(acb(growth), Fraction(p), acb(c), Fraction(0), log_power=k) for p, k, c in terms)
    return Findings("proved", (), "", ("x",), (Fraction(1),), 60, arb(growth), listed, Fraction(error), (), **more)


def test_logarithms_factorials_and_thirds(tmp_path):
    third, harmonic = fmpq(1, 3), list(accumulate((fmpq(1, n) for n in range(1, 120)), initial=fmpq(0)))
    with working_precision(1000):
        # Hₙ = log n + γ + 1/2n + …, and [xⁿ](1 - x)^-α = n^(α - 1)/Γ(α)·(1 + O(1/n)).
        logarithm = formula(1, [(0, 1, 1), (0, 0, arb.const_euler()), (-1, 0, 0.5)], -2)
        thirds = formula(1, [("-1/3", 0, arb(2 * third).rgamma()), ("-2/3", 0, arb(third).rgamma())], "-4/3")
        binomials = [sum(prod((a + k) / (k + 1) for k in range(n)) for a in (third, 2 * third)) for n in range(120)]
        factorials = [value * factorial(n) ** 2 for n, value in enumerate(harmonic)]
        cases = [(logarithm, harmonic), (thirds, binomials), (replace(logarithm, factorial_power=2), factorials)]
        for findings, exact in cases:
            result = compare(findings, exact, 20)
            assert (result.verdict, result.agreeing_digits) == ("agrees", 20)
            assert [o.observed for o in result.orders] == pytest.approx([o.claimed for o in result.orders], abs=0.1)
            for place in range(len(findings.terms)):
                wrong = altered(
                    findings, lambda t: {"coefficient": t.coefficient * 1.001}, partial(is_, findings.terms[place])
                )
                assert compare(wrong, exact, 20).verdict == "disagrees"
        assert compare(replace(logarithm, factorial_power=1), factorials, 20).verdict != "agrees"
        assert compare(formula(1, [(0, 0, 5)], -1), harmonic, 20).verdict == "disagrees"  # a logarithm is missing
    data = result.to_dict()
    assert (data["format"], data["error_orders"][0]["claimed_log_power"]) == (2, -1)
    result.plot(tmp_path / "errors.svg")
    assert "log^-1" in (tmp_path / "errors.svg").read_text()


def test_the_named_method_is_judged_by_terms_that_owe_it_nothing(monkeypatch):
    result = diagnum.verify(DELANNOY, method="recurrence", count=60, timeout=60)
    assert (result.findings.method, result.verdict) == ("recurrence", "agrees")
    monkeypatch.setattr("diagnum.differential.recurrences.Recurrence.extend", None)
    assert diagnum.verify(DELANNOY, method="points", count=1200, terms=1).verdict == "agrees"


@pytest.mark.parametrize(
    ("sequence", "count"), [("C(2n,n+50)^2", 100), ("a(n) = n^n/(n-50)!", 100), ("C(2n,n-55)", 100), ("C(55,n)", 60)]
)
def test_a_shifted_sequence_does_not_refute_its_formula(sequence, count):
    assert diagnum.verify(sequence, count=count, terms=1).verdict == "inconclusive"


@pytest.mark.parametrize("residue", [1, 7, 11])
def test_an_error_in_one_of_many_classes_is_found(residue):
    problem = read_problem("(1 + 3*x)/(1 - x^12) + 1/(1 - x)")
    exact = [value + (n % 12 == residue) for n, value in enumerate(diagonal_coefficients(problem, 600))]
    assert compare(investigate(problem).findings(digits=60), exact, 20).verdict == "disagrees"
