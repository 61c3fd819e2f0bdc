import itertools
import json
import tracemalloc
from fractions import Fraction
from math import comb, factorial, prod

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import diagnum
from diagnum.cli.main import main
from diagnum.extraction import limbs
from diagnum.extraction.diagonal import affordable_count, diagonal_coefficients, estimate
from diagnum.extraction.planning import methods_for
from diagnum.reading import read_problem
from diagnum.runtime.budget import reporting_to

NAMES = ("x", "y", "z", "w")


def values(function, count, direction=None):
    return list(diagnum.coefficients(function, direction, count=count).coefficients)


def every_method(problem, count):
    methods = methods_for(problem.function, problem.steps)
    return {type(method).__name__: method.run(count) for method in methods if method.cost(count).seconds < 0.5}


def over_the_box(numerator, moves, steps, count):
    """numerator / (1 - moves), by the definition."""
    box = {}
    for index in itertools.product(*(range(step * (count - 1) + 1) for step in steps)):
        earlier = (c * box.get(tuple(i - e for i, e in zip(index, m, strict=True)), 0) for m, c in moves.items())
        box[index] = numerator.get(index, 0) + sum(earlier, Fraction(0))
    return [fmpq(*box[tuple(step * m for step in steps)].as_integer_ratio()) for m in range(count)]


def spelled(terms):
    monomials = ("*".join(f"{name}^{e}" for name, e in zip(NAMES, m, strict=False)) for m in terms)
    return "+".join(f"({c})*{monomial}" for c, monomial in zip(terms.values(), monomials, strict=True))


@st.composite
def quotients(draw):
    dimension = draw(st.integers(1, 4))
    indices = st.tuples(*[st.sampled_from([0, 0, 0, 1, 1, 2, 7])] * dimension)
    numbers = st.sampled_from([1, 1, -1, 2, -3, Fraction(1, 2), Fraction(-2, 3), 10**20])
    moves = draw(st.dictionaries(indices.filter(any), numbers, min_size=1, max_size=5))
    if draw(st.booleans()):
        moves |= {tuple(int(i == j) for j in range(dimension)): 1 for i in range(dimension)}
    if draw(st.booleans()):
        moves = {image: c for m, c in moves.items() for image in itertools.permutations(m)}
    numerator = draw(st.dictionaries(indices, numbers, min_size=1, max_size=3))
    steps = draw(st.tuples(*[st.sampled_from([1, 1, 1, 2])] * dimension))
    return numerator, moves, steps, (20, 10, 4, 3)[dimension - 1]


@given(quotients(), st.booleans())
def test_every_method_agrees_with_the_definition(case, flatten):
    numerator, moves, steps, count = case
    function, names = f"({spelled(numerator)})/(1-({spelled(moves)}))", NAMES[: len(steps)]
    expected = over_the_box(*case)
    for name, found in every_method(read_problem(function, steps, names), count).items():
        assert found == expected, name
    if flatten and len(steps) > 1:
        steps = (0, *steps[1:])
        found = diagonal_coefficients(read_problem(function, steps, names), count)
        assert found == over_the_box(numerator, moves, steps, count)


@pytest.mark.parametrize(
    ("function", "direction", "count"),
    [
        ("(1-10^50*x^3*y^70)/(1-3*x+5*y+7*x^3*y-x*y^2+2*x^4)", (1, 2), 90),
        ("1/(1-16000000*x+15000000*y-x*y)", (1, 1), 30),
        ("(1+z^9)/(1-x-2*y+3*z-x*y*z+5*x^2*z-y^3)", (1, 2, 1), 14),
    ],
)
def test_limbs_carry_across_many_chunks(function, direction, count, monkeypatch):
    monkeypatch.setattr(limbs, "_CHUNK", 150)
    found = every_method(read_problem(function, direction), count)
    assert found["Limbs"] == found["Rows"]


@pytest.mark.parametrize(
    "function",
    [
        "(1-x*y*z+(x*y*z)^2)/(1-x*y*z-((1+x)*(1+y)*(1+z)-1-x*y*z)*(1-x*y*z+(x*y*z)^2))",
        "1/(1-x/(1-x)-2*y/(1-y)^2-1/(3+z))",
        "x/(3-(2+x)^2*(1-y)^-2/(5+z)^4)^2",
        "(x+y+z)/(1-(1+x*y*z)*(2*x+2*y+2*z))",
    ],
)
def test_separation_agrees_with_the_recurrence(function):
    found = every_method(read_problem(function, (1, 2, 1)), 4)
    assert found["Separated"] == found["Cells"]


def test_alignments_of_twenty_sequences():
    # Inclusion and exclusion over the empty columns of an alignment with k columns.
    def alignments(n):
        return sum((-1) ** (k - j) * comb(k, j) * comb(j, n) ** 20 for k in range(20 * n + 1) for j in range(k + 1))

    assert values("1/(2-Product_{i=1..20}(1+x_i))", 6) == [alignments(n) for n in range(6)]


@pytest.mark.parametrize(
    ("function", "direction", "term"),
    [
        ("1/(1-Sum_{i=1..30} x_i)", None, lambda n: factorial(30 * n) // factorial(n) ** 30),
        ("1/(1-x-y-x*y)", (1, 10**6), lambda n: sum(comb(n, k) * comb(10**6 * n, k) * 2**k for k in range(n + 1))),
        ("1/(1-x-y)^3000", None, lambda n: prod(range(3000, 3000 + 2 * n)) // factorial(n) ** 2),
        ("1/((1-x-y)*(1-u-v)*(1-s-t))+1/(1-x*y*u*v*s*t)", None, lambda n: comb(2 * n, n) ** 3 + 1),
        ("1/(1-x-y)", ("1/2", "1/3"), lambda n: comb(5 * n, 2 * n)),
        ("1/(1-x)+0*y", None, lambda n: int(n == 0)),
        (
            "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))",
            None,
            lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)),
        ),
    ],
)
def test_closed_forms(function, direction, term):
    assert values(function, 8, direction) == [term(n) for n in range(8)]


def test_memory_holds_slices_and_progress_is_reported():
    problem, shares = read_problem("1/(1-x-2*y-3*z-x*y+y*z-x^2*z)"), []
    values("1/(1-x-2*y-x*y^2)", 500)  # so that loading NumPy is not counted
    tracemalloc.start()
    with reporting_to(lambda stage, done: shares.append(done)):
        last = diagonal_coefficients(problem, 90)[-1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 90**3 * last.height_bits() / 8 / 4
    assert any(share and 0.4 < share < 0.6 for share in shares)


def test_what_cannot_fit_is_refused_before_any_work():
    function = "1/(1-x-2*y-3*z-x*y+y*z-x^2*z)"
    with pytest.raises(diagnum.Refusal, match="would fit") as refusal:
        diagnum.coefficients(function, count=100_000)
    assert refusal.value.reason == "too-large"
    problem = read_problem(function)
    count = affordable_count(problem, 1)
    assert estimate(problem, count)[0].seconds <= 1 < estimate(problem, count + 1)[0].seconds
    assert affordable_count(read_problem(function, (10**30, 10**30, 1)), 1) == 1


def test_command(capsys):
    assert main(["coefficients", "1/(1-x-y-x*y)", "--count", "4", "--b-file"]) == 0
    assert capsys.readouterr().out == "0 1\n1 3\n2 13\n3 63\n"
    assert main(["coefficients", "1/(2-x-y)", "--count", "2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["coefficients"] == ["1/2", "1/4"]
    assert main(["coefficients", "1/(2-x-y)", "--b-file"]) == 3
    assert main(["coefficients", "1/(2-x-y)", "--count", "0"]) == 2
