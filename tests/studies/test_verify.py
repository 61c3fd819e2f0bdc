import json
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb

import diagnum
from diagnum.analysis.pipeline import investigate
from diagnum.cli.main import main
from diagnum.extraction.diagonal import diagonal_coefficients
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem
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
