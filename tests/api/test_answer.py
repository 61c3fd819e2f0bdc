import copy
import dataclasses
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from flint import acb, arb, ctx
from report.reading_back import read_oeis
from shorthand import holds

import diagnum
from diagnum.numbers.precision import working_precision

DELANNOY = "1/(1-x-y-x*y)"
STORED = Path(__file__).with_name("delannoy-format-1.json")


def leading_term(n):
    """Of the central Delannoy numbers, in closed form."""
    with working_precision(2000):
        root = arb(2).sqrt()
        return (3 + 2 * root) ** n / (2 * (arb.pi() * (3 * root - 4) * n).sqrt())


@pytest.mark.parametrize("n", [1, 1000, 10**40, 10**200])
def test_evaluate_keeps_its_digits(n):
    answer = diagnum.asymptotics(DELANNOY, digits=30)
    for twin in (answer, pickle.loads(pickle.dumps(answer)), diagnum.Answer.from_dict(answer.to_dict())):
        value = twin.evaluate(n)
        assert value.overlaps(leading_term(n)) and value.rel_accuracy_bits() >= 100


@pytest.mark.parametrize("n", [0, -1, 2.5, "3", 3, pytest.param(10**5000, id="huge")])
def test_evaluate_rejects_what_is_no_index(n):
    with pytest.raises(diagnum.InputError):
        diagnum.asymptotics(DELANNOY, "1/2,1").evaluate(n)


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (DELANNOY, {"direction": "3/2,1", "terms": 3}),
        (DELANNOY, {"exact": True}),
        ("1/(1-x-y+3xy)", {}),
        ("1/(1-x^3-y^3)", {}),
        ("1/((1-x-2*y)*(1-2*x-y))", {}),
        ("1/(1-x*y^2)", {}),
    ],
)
def test_answers_pickle_copy_and_load_back(function, options):
    answer = diagnum.asymptotics(function, **options)
    loaded = diagnum.Answer.from_dict(json.loads(json.dumps(answer.to_dict())))
    for twin in (loaded, pickle.loads(pickle.dumps(answer)), copy.deepcopy(answer)):
        assert twin == answer and twin.growth.contains(answer.growth)
        assert (twin.direction, twin.zero_classes, twin.proof) == (answer.direction, answer.zero_classes, answer.proof)
        assert twin.to_latex() == answer.to_latex() and str(twin).split("±")[0] == str(answer).split("±")[0]
        for theirs, ours in zip(twin.terms, answer.terms, strict=True):
            assert theirs.coefficient.contains(ours.coefficient) and theirs.turn == ours.turn
    assert answer != diagnum.asymptotics("1/(1-x-y)")


def test_stored_json_of_format_1_still_loads_and_is_still_written():
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    answer = diagnum.Answer.from_dict(stored | {"a later key": 1})
    assert (answer.status, answer.terms[0].power, answer.error_power) == ("proved", Fraction(-1, 2), Fraction(-3, 2))
    assert answer.evaluate(10**30).overlaps(leading_term(10**30))
    written = diagnum.asymptotics(DELANNOY).to_dict()
    assert written.keys() >= stored.keys()
    assert all(written[key][0].keys() >= stored[key][0].keys() for key in ("terms", "points"))


@pytest.mark.parametrize(
    "damage",
    [
        {"format": 3},
        {"error_log_power": "1/2"},
        {"method": "magic"},
        {"translation": {"function": "1"}},
        {"exact": {"growth": None, "constants": [], "points": [], "decay": "\\input{x}"}},
        {"status": "refused"},
        {"terms": [{}]},
        {"growth": {"re": "x", "im": "0", "rad": "0"}},
        {"digits": -1},
    ],
)
def test_damaged_json_is_an_input_error(damage):
    with pytest.raises(diagnum.InputError):
        diagnum.Answer.from_dict(json.loads(STORED.read_text(encoding="utf-8")) | damage)


def test_mpmath_numbers_keep_their_digits_whatever_its_precision():
    numbers = diagnum.asymptotics(DELANNOY, digits=60).to_mpmath()
    assert mpmath.mp.dps == 15
    with mpmath.workdps(80):
        assert abs(numbers.growth - 3 - mpmath.sqrt(8)) < 1e-60
        assert abs(numbers.points[0].coordinates[1] + 1 - mpmath.sqrt(2)) < 1e-60
    base = diagnum.asymptotics("1/(1-x+3*x^2)").to_mpmath().terms[0].base
    assert abs(base**2 - base + 3) < 1e-14


def test_notebooks_get_latex_and_answers_are_frozen():
    answer = diagnum.asymptotics(DELANNOY)
    assert answer._repr_latex_().startswith("$$\n\\begin{aligned}") and "5.828" in repr(answer)
    with pytest.raises(dataclasses.FrozenInstanceError):
        answer.status = "conditional"


def test_threads_get_their_own_digits_and_leave_the_precision_alone():
    def work(digits):
        answer = diagnum.asymptotics(DELANNOY, digits=digits)
        return str(answer), answer.to_oeis(), answer.evaluate(10**25)

    wanted, before, interval = [5, 400, 40, 150] * 4, ctx.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(work, wanted))
    finally:
        sys.setswitchinterval(interval)
    assert ctx.prec == before
    for digits, (page, line, value) in zip(wanted, results, strict=True):
        assert (page, line) == work(digits)[:2]
        assert value.overlaps(leading_term(10**25)) and value.rel_accuracy_bits() > 3.32 * digits


@pytest.mark.parametrize(
    "options",
    [
        {"digits": 0},
        {"digits": 1e3},
        {"digits": 10**9},
        {"terms": True},
        {"solver": "magic"},
        {"seed": -1},
        {"timeout": 0},
    ],
)
def test_bad_settings(options):
    with pytest.raises(diagnum.InputError, match=next(iter(options))):
        diagnum.asymptotics(DELANNOY, **options)


def test_every_public_name_is_there():
    assert all(callable(getattr(diagnum, name)) for name in diagnum.__all__)
    assert not hasattr(diagnum, "no_such_name")


def test_the_plain_command_loads_nothing_heavy():
    script = (
        "import sys, diagnum; assert 'flint' not in sys.modules\n"
        f"from diagnum.cli.main import main; assert main([{DELANNOY!r}]) == 0\n"
        "assert not {'numpy', 'mpmath', 'sympy', 'matplotlib', 'subprocess', 'shutil'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60, capture_output=True)


def test_answers_pickled_by_the_first_release_load_whole():
    """Each was stored with its JSON. The third has its constant as two cosines, which are still printed truly."""
    stored = pickle.loads(STORED.with_name("release-answers.pickle").read_bytes())
    for answer, data in stored:
        written = answer.to_dict()
        assert all(written[key] == value for key, value in data.items() if key != "exact")
        assert all(written["exact"][key] == value for key, value in data.get("exact", {}).items())
        assert (answer.method, answer.factorial_power, answer.terms[0].log_power) == ("points", 0, 0)
        assert "Proved" in str(answer) and "aligned" in answer.to_latex() and answer == copy.deepcopy(answer)
    plain, exact, waving, loaded = (answer for answer, _ in stored)
    assert plain.evaluate(10**30).overlaps(leading_term(10**30)) and plain.power == Fraction(-1, 2)
    assert exact.to_oeis() == loaded.to_oeis() == diagnum.asymptotics("1/(1-x-y)", terms=2, exact=True).to_oeis()
    assert mpmath.almosteq(read_oeis(waving.to_oeis()).value(6), 13**2, 1e-10)  # 1, 1, -2, -5, 1, 16, 13


@pytest.mark.parametrize(
    ("function", "power", "constant"),
    [
        ("1/((1-x)*(1-x^2)*(1-x^3))", 2, Fraction(1, 12)),
        ("1/((1-x)^2*(1-y))-1/(2*(1-x)*(1-y)^2*(1-y/2))", 0, 1),  # n + 1 - (n + 2^-(n+1))
        ("1/((1-x)^2*(1-y))-1/(3*(1-x)*(1-y)^2*(1-2*y/3))", 0, 2),
        ("(1+1/10^120)/((1-x)^2*(1-y))-1/(3*(1-x)*(1-y)^2*(1-2*y/3))", 1, Fraction(1, 10**120)),
        ("1/(1+2*x)", 0, None),
        ("1/(1-x^2)^2", 1, None),
        ("1/(1-x+3*x^2)", 0, None),
        ("1/(1-x*y^2)", None, None),
    ],
)
def test_the_leading_term(function, power, constant, precise):
    answer = diagnum.asymptotics(function, terms=1)
    assert answer.power == power and (power is None or repr(answer).endswith(f"power {power}>"))
    if constant is None:
        assert answer.constant is None
    else:
        assert holds(answer.constant, arb(constant.numerator) / constant.denominator)


def test_a_coefficient_that_may_be_zero_does_not_lead_and_leaves_no_constant():
    answer = diagnum.asymptotics("1/(1-x)^2", terms=2)
    first, second = answer.terms
    for coefficient, has_constant in ((acb(0), True), (acb(arb(0, 1e-40)), False)):
        other = dataclasses.replace(answer, terms=(dataclasses.replace(first, coefficient=coefficient), second))
        assert other.power == 0 and (other.constant is not None) == has_constant


@pytest.mark.parametrize("function", ["1/(1-x-y-z+4*x*y*z)", "1/((1-x-y-z+4*x*y*z)*(1-t-u))"])
def test_a_loaded_answer_is_sharpened_by_a_method_that_gave_it(function):
    answer = diagnum.asymptotics(function)
    loaded = diagnum.Answer.from_dict(answer.to_dict())
    assert loaded.method == "recurrence"
    with working_precision(400):  # Franel's numbers are ~ 2·8^n/(√3·π·n), and the central binomials ~ 4^n/√(πn)
        n = arb(10) ** 20
        expected = 2 * 8**n / (arb(3).sqrt() * arb.pi() * n) * (4**n / (arb.pi() * n).sqrt() if "u" in function else 1)
        assert holds(loaded.evaluate(10**20), expected)
