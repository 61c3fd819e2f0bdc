"""Long functions of one variable: sums of fractions, and numerators that are too large to expand."""

import random
from math import factorial, prod
from random import Random

import pytest
from flint import acb, arb, fmpq, fmpq_poly
from shorthand import holds

import diagnum
from diagnum.algebra import dense, periods, univariate
from diagnum.algebra.factoring import factored
from diagnum.algebra.polynomials import expand, ring
from diagnum.algebra.remainders import dividing_part
from diagnum.algebra.tape import tape_of
from diagnum.critical.routes import at_a_glance
from diagnum.reading import read_problem
from diagnum.series.parts import Request

pytestmark = pytest.mark.usefixtures("precise")
X = fmpq_poly([0, 1])


def _random_sum(draw, depth=1):
    def divisor():
        k = draw.randint(1, 6)
        shapes = [f"1-x^{k}", f"1+x^{k}", f"3-{k}*x", f"1-2*x+x^{k + 50}", f"1-2*x+x^50*({k}-{2 * k}*x)", "2-x-x^2"]
        return f"1-x*({_random_sum(draw, 0)})" if depth and draw.random() < 0.1 else draw.choice(shapes)

    terms = [f"{draw.randint(1, 3)}*x^{draw.randint(0, 3)}/({divisor()})^{draw.randint(1, 2)}" for _ in range(3)]
    return f"{terms[0]}-{terms[1]}/({divisor()})+{terms[2]}"


@pytest.mark.parametrize("seed", range(25))
def test_sums_of_fractions_have_the_poles_of_their_lowest_terms(seed):
    draw = random.Random(seed)
    question = read_problem(f"({_random_sum(draw)})*(1-x)^({draw.randint(-1, 2)})*(1-2*x)").question()
    found, point = univariate.over_coprime_factors(question), fmpq(2, 7)
    below = prod((p**m for p, m in zip(found.polynomials, found.diagonal.orders, strict=True)), start=X**0)
    known, whole = expand(question.function, 1).denominator(), prod(found.polynomials, start=X**0)
    assert below == fmpq_poly([known[k,] for k in range(known.total_degree() + 1)])
    assert whole.gcd(whole.derivative()) == 1 and found.is_in_lowest_terms
    assert tape_of(found.diagonal.numerator).value([point]) / below(point) == tape_of(question.function).value([point])


@pytest.mark.parametrize(
    ("text", "factor", "order", "part"),
    [
        ("1-x^300000", 1 + X + X**2, 1, 1 + X + X**2),
        ("1-x^300000", 1 + X + X**2, 2, 1),
        ("1-x^300001", 1 + X + X**2, 1, 1),
        ("(1+x)^30000-1", (1 + X / 2) * (1 - X / 3), 1, 1 + X / 2),
        ("(1+x)^30000-1-30000*(x+2)*(-1)", 1 + X / 2, 2, 1 + X / 2),
        ("(1+x)^30000-1+(2^61-1)", 1 + X / 2, 1, 1),  # it divides only modulo the prime
    ],
)
def test_the_part_of_a_factor_that_divides(text, factor, order, part):
    assert dividing_part(read_problem(text).function, factor, order) == part


@pytest.mark.parametrize("seed", range(20))
def test_a_numerator_that_is_left_unexpanded_gives_the_same_answer(seed, monkeypatch):
    draw = random.Random(seed)
    k, m = draw.choice([1, 2, 3, 5]), draw.choice([60, 61, 90])
    above = draw.choice([f"1-x^{k * m}", f"(1+x^{k})^{m}-2^{m}", f"(1+x)^{m}-1", f"(1-x^{m})^2+(1-x)*x^{m}"])
    below = draw.sample([f"(1-x^{k})", "(1-x)", "(1+x)", "(2+x)", "(1+x+x^2)", "(3-x^2)", "(1-x^6)"], 2)
    function = f"(({above})/{below[0]}+{draw.choice([0, 1])}/(3-x))^{draw.randint(1, 2)}/({below[1]}*(3-x))"
    values = []
    for degree in (40, 10**5):
        monkeypatch.setattr(dense, "_MOST_DEGREE", degree)
        assert univariate.over_coprime_factors(read_problem(function).question()).is_in_lowest_terms == (degree > 40)
        answer = diagnum.asymptotics(function, terms=3, digits=30, method="points")
        values.append([acb(answer.evaluate(n)) / answer.growth**n for n in (1000, 1001)])
    assert all(abs(left - right) <= 1e-20 * (1 + abs(right)) for left, right in zip(*values, strict=True))


@pytest.mark.parametrize(
    ("function", "pole", "constant"),
    [
        ("(1-x^300000)/((1-x^60)*(1-x/2))", 2, lambda: (arb(2) ** 300000 - 1) / (2**60 - 1)),
        ("((1+x^5)^20000-2^20000)/((1-x^5)*(1-x/2))", 2, lambda: (arb(33) ** 20000 - arb(2) ** 20000) / -31),
        ("((1+x)^30000-1)/((2+x)*(3-x))", 3, lambda: (arb(4) ** 30000 - 1) / 15),
        ("(1-x^300000)/(1-x)+1/(1-x/2)", 2, lambda: arb(1)),
        ("(1-x^300000)/(1-x)+Sum_{i=2..12} i/(1-x/i)", 2, lambda: arb(2)),
    ],
)
def test_nearest_poles_that_a_huge_numerator_cancels(function, pole, constant):
    answer = diagnum.asymptotics(function)
    (term,) = answer.terms
    assert answer.status == "proved" and holds(term.base, 1 / arb(pole)) and holds(term.coefficient, constant())


def test_a_huge_sum_of_fractions_that_is_a_polynomial():
    assert not diagnum.asymptotics("(x^300000/(1+x)-1/(1+x))/(1+x+x^2)").terms
    assert diagnum.asymptotics("(x^300002/(1+x)-1/(1+x))/(1+x+x^2)").terms


def test_a_sum_whose_poles_are_closer_than_the_digits():
    """Over one denominator, thousands of bits cancel in the numerator."""
    whole, last = (diagnum.asymptotics(f"Sum_{{k={first}..80}} x^k/(1-2*x+x^(k+1))") for first in (1, 80))
    assert whole.status == "proved" and whole.terms[0].coefficient.overlaps(last.terms[0].coefficient)
    assert holds(diagnum.asymptotics("Sum_{i=1..100} x^i/(1-i*x)").terms[0].coefficient, arb(100) ** -100)


def test_every_root_of_unity_is_among_the_orbits():
    found = at_a_glance(read_problem("Sum_{i=1..20} x^i/(1-x^i)").question(), Request())
    turns = [orbit.anchor.turn for orbit in found.contributors.orbits]
    assert sorted(map(float, turns)) == sorted({k / i for i in range(1, 21) for k in range(i // 2 + 1)})
    assert found.point_count == len({k / i for i in range(1, 21) for k in range(i)}) and len(found.sites) == len(turns)


def test_very_long_periods():
    (term,) = diagnum.asymptotics("1/Product_{i=0..19} (1-x^(2^i))").terms
    assert term.power == 19 and holds(term.coefficient, 1 / arb(2**190 * factorial(19)))
    assert holds(diagnum.asymptotics("1/((1-x)^2*(1+x^500000))").terms[0].coefficient, arb(0.5))
    assert holds(diagnum.asymptotics("1/(1-x^30000)+1/(1-x^20002)+1/(1-x)^2").terms[0].coefficient, arb(1))
    with pytest.raises(diagnum.Refusal, match="304,192 roots of unity"):
        diagnum.asymptotics("Sum_{i=1..1000} x^i/(1-x^i)")


def test_a_cancelled_pole_is_not_divided_out_to_find_a_period(monkeypatch):
    """The amplitude at x = ±i√2 is (1 - 2^150000)/(4·(1 - x))."""
    monkeypatch.setattr(periods, "expand", None)
    answer = diagnum.asymptotics("(1-x^300000)/((1-x)*(2+x^2))")
    assert answer.status == "proved" and len(answer.terms) == 2
    for term in answer.terms:
        assert abs(term.coefficient * 4 * (1 - 1 / term.base) / (1 - arb(2) ** 150000) - 1) < 1e-14


@pytest.mark.parametrize("seed", range(10))
def test_a_monomial_is_taken_out_before_factoring(seed):
    draw, (x, y) = Random(seed), ring(2).gens()
    rest = (1 - 2 * x + x ** draw.randint(13, 30) * y ** (seed % 2)) * (3 - draw.choice([0, x, 3 * x**5, y]))
    polynomial = -2 * x ** draw.randint(1, 15) * y ** draw.randint(0, 2) * rest
    (unit, parts), (expected, theirs) = factored(polynomial), polynomial.factor()
    assert unit == expected and sorted(map(str, parts)) == sorted(str((part, int(count))) for part, count in theirs)
