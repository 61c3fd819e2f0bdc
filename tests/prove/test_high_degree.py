"""One variable at a high degree, and factoring: each shortcut against FLINT's general way or exact coefficients."""

import random
from math import comb, factorial, prod

import pytest
from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly
from oracle import checked
from shorthand import holds, polynomial

import diagnum
from diagnum.algebra import univariate
from diagnum.algebra.dense import dense_fraction, polynomial_of
from diagnum.algebra.factoring import cyclotomic_part, factored
from diagnum.algebra.question import Question
from diagnum.algebra.remainders import Remainders
from diagnum.algebra.tape import tape_of
from diagnum.critical.find.nearest_roots import nearest_roots
from diagnum.critical.prove.nearest import roots_in_a_disc
from diagnum.numbers.winding import roots_inside
from diagnum.reading import read_problem

pytestmark = pytest.mark.usefixtures("precise")
X = fmpz_poly([0, 1])


def _random_polynomial(draw, degree, terms):
    powers = {degree, *draw.sample(range(1, degree), terms)}
    return 2 + sum(draw.choice([-3, -2, -1, 1, 2, 3]) * X**power for power in powers)


@pytest.mark.parametrize("seed", range(8))
def test_counts_and_nearest_roots_match_all_the_roots(seed):
    draw = random.Random(seed)
    function = _random_polynomial(draw, 60, 55 if seed % 2 else 4)
    moduli = [abs(root) for root, count in function.complex_roots() for _ in range(count)]
    for radius in (arb(draw.uniform(0.5, 1.2)) for _ in range(2)):
        assert roots_inside(function, radius, 10**5) == sum(modulus < radius for modulus in moduli)
    balls, radius = roots_in_a_disc(function, nearest_roots(function))
    assert len(balls) == sum(modulus < radius for modulus in moduli)


def test_a_root_on_the_circle_or_one_that_was_missed_is_noticed():
    for function in ((1 + X + X**2) * (3 + X**70), (1 + X**2) * fmpz_poly(list(range(70, 0, -1)))):
        assert roots_inside(function, arb(1), 10**4) is None
    function = 1 - X + X**120
    guesses = nearest_roots(function)
    assert roots_in_a_disc(function, guesses) is not None
    assert roots_in_a_disc(function, guesses[1:]) is None
    assert roots_in_a_disc(function, [guesses[1], *guesses[1:]]) is None


def test_cyclotomic_parts():
    rest = (1 - 3 * X + X**2) * (2 + X**5) * (2**61 - 1)
    function = fmpz_poly.cyclotomic(105) * fmpz_poly.cyclotomic(12) ** 3 * (X - 1) * rest
    assert cyclotomic_part(function) == ({1: 1, 12: 3, 105: 1}, rest)
    assert cyclotomic_part(3 + 3 * X**6) == ({4: 1, 12: 1}, 3)
    assert cyclotomic_part(fmpz_poly([1] * 3001)) == ({3001: 1}, 1)
    assert cyclotomic_part(1 + X**2500 + X**5000)[0] == {3 * k: 1 for k in range(1, 2501) if 2500 % k == 0}
    mirrored = 1 - 2 * X - 2 * X**3999 + X**4000
    assert cyclotomic_part(mirrored * (1 + X) ** 2) == ({2: 2}, mirrored)


@pytest.mark.parametrize("seed", range(40))
def test_cyclotomic_parts_are_those_that_factoring_finds(seed):
    draw = random.Random(seed)
    rest = _random_polynomial(draw, 7, 3)
    parts = [fmpz_poly.cyclotomic(draw.randint(1, 36)) ** draw.randint(1, 3) for _ in range(seed % 4)]
    function = prod(parts, start=draw.choice([-3 * X**0, rest, rest * fmpz_poly(rest.coeffs()[::-1])]))
    function = function.inflate(draw.choice([1, 1, 2, 6]))
    orders, left = cyclotomic_part(function)
    assert orders == {part.is_cyclotomic(): count for part, count in function.factor()[1] if part.is_cyclotomic()}
    assert prod((fmpz_poly.cyclotomic(order) ** count for order, count in orders.items()), start=left) == function


@pytest.mark.parametrize(
    "text",
    [
        "1-x^14-y^14",
        "(1-x^14-y^3)*(2+x*y)^2",
        "(1+y)*(1-x^13*y-x)",
        "4-4*x^15*y^30",
        "1+4*x^16",
        "(1-x^7)^2-y^14",
        "x*(3-y^13)/5",
        "(1+x^2*y)*(1-x^14*y^7)",
    ],
)
def test_factors_are_those_of_flint(text):
    (unit, found), (known_unit, known) = factored(polynomial(text)), polynomial(text).factor()
    assert unit == known_unit and sorted(map(str, found)) == sorted(map(str, known))


def _random_function(draw):
    shared = f"(1{draw.choice([-1, 1, 2]):+}*x+x^{draw.choice([2, 5, 50])})"
    shapes = [shared, f"({shared}*(2-x)+0)", "(1-x^{0})", "(1+x^{0})", "(2-2*x^{0})", "(1-x/(3-x^{0}))", "(1+x+x^2)"]
    parts = [draw.choice(shapes).format(draw.randint(1, 12)) + f"^({draw.choice([-2, -1, -1, 1])})" for _ in range(5)]
    return "*".join(parts) + draw.choice(["", "*x^2", "+1/(1-x^3)"])


@pytest.mark.parametrize("seed", range(25))
def test_coprime_factors_make_up_the_function(seed):
    problem = read_problem(_random_function(random.Random(seed)))
    found = univariate.over_coprime_factors(Question(problem.function, (1,), ("x",)))
    diagonal, point, whole = found.diagonal, [fmpq(2, 7)], prod(found.polynomials, start=fmpq_poly([1]))
    below = [tape_of(factor).value(point) for factor in diagonal.factors]
    assert below == [part(point[0]) for part in found.polynomials] and whole.gcd(whole.derivative()) == 1
    value = fmpq(tape_of(diagonal.numerator).value(point)) / prod(
        b**m for b, m in zip(below, diagonal.orders, strict=True)
    )
    assert value == tape_of(problem.function).value(point)
    assert whole.gcd(fmpq_poly([1]) * tape_of(diagonal.numerator).value([fmpq_poly([0, 1])])) == 1
    assert [part.numer().is_cyclotomic() or (-part).numer().is_cyclotomic() for part in found.polynomials] == [
        *found.unity
    ]


@pytest.mark.parametrize("seed", range(10))
def test_answers_match_those_from_all_the_roots(seed, monkeypatch):
    draw = random.Random(seed)
    text, step = _random_function(draw), draw.choice([1, 1, 2, 3])
    values = []
    for degree in (0, 10**6):
        monkeypatch.setattr(univariate, "_HIGH_DEGREE", degree)
        answer = diagnum.asymptotics(text, (step,), terms=2, digits=30, method="points")
        values.append([acb(answer.evaluate(n)) for n in (1000, 1001)])
    assert all(left.overlaps(right) for left, right in zip(*values, strict=True))


def test_long_periods_go_to_the_error_term():
    coins = diagnum.asymptotics("1/((1-x^101)*(1-x^103))")
    assert [term.power for term in coins.terms] == [1] and coins.error_power == 0
    assert holds(coins.terms[0].coefficient, 1 / arb(101 * 103))
    parts = diagnum.asymptotics("1/Product_{i=1..100} (1-x^i)")
    assert holds(parts.terms[0].coefficient, 1 / arb(factorial(100) * factorial(99))) and parts.error_power == 98


def test_all_the_orders_of_a_long_period_give_the_exact_count():
    answer = diagnum.asymptotics("1/((1-x^41)*(1-x^43))", terms=2, digits=25)
    for n in (1679, 1680, 5000):  # the first is the largest sum that cannot be paid
        assert abs(answer.evaluate(n) - sum((n - 41 * k) % 43 == 0 for k in range(n // 41 + 1))) < 1e-15


@pytest.mark.parametrize(("function", "count"), [("1/(1+2*x+x^150)", 100), ("(1+x)^60/(1-x+2*x^2)", 400)])
def test_against_exact_coefficients(function, count):
    assert checked(function, count=count, terms=1).status == "proved"


def test_the_error_that_is_claimed_for_partitions_is_the_true_one():
    function = "1/Product_{i=1..16} (1-x^i)"
    answer, exact = diagnum.asymptotics(function, terms=8, digits=30), diagnum.coefficients(function, count=6001)
    near, far = (abs(answer.evaluate(n) - exact.coefficients[n]) / arb(n) ** 7 for n in (3000, 6000))
    assert answer.error_power == 7 and 0.8 < far / near < 1.25


def test_a_numerator_that_is_too_large_to_expand():
    answer = diagnum.asymptotics("(1+x)^30000/(1-x+2*x^2)")
    root = (1 + acb(-7).sqrt()) / 4
    residue = (1 + root) ** 30000 / (root * (1 - 4 * root))
    assert answer.status == "proved" and any(holds(term.coefficient, residue) for term in answer.terms)
    small, large = (diagnum.asymptotics(f"(1+x+y)^{k}/(1-x-y+x*y/2+x^2*y)", method="points") for k in (0, 3000))
    x, y = small.points[0].coordinates
    assert large.status == "proved" and abs(large.points[0].b0 / small.points[0].b0 / (1 + x + y) ** 3000 - 1) < 1e-9


@pytest.mark.parametrize(("order", "step", "last"), [(1, 1, 30), (2, 3, 14), (3, 1, 12)])
def test_every_root_of_a_long_sum_of_fractions_gives_its_term(order, step, last):
    answer = diagnum.asymptotics(f"Sum_{{i=1..{last}}} x^i/(1-x^i)^{order}", (step,), terms=order, digits=25)
    assert answer.status == "proved" and answer.error_power is None
    for n in (143, 720, 1009):
        divisors = [i for i in range(1, last + 1) if step * n % i == 0]
        assert abs(answer.evaluate(n) - sum(comb(step * n // i + order - 2, order - 1) for i in divisors)) < 1e-12


@pytest.mark.parametrize("numerator", ["1", "x^70", "(2+x)^40*(1-3*x^9)"])
def test_a_remainder_agrees_with_the_amplitude_to_the_order_of_the_pole(numerator):
    problem = read_problem(f"{numerator}/((1-x^5)^2*(1-x^7)*(1-x^60)*(1-x+x^9))")
    found = univariate.over_coprime_factors(Question(problem.function, (1,), ("x",)))
    diagonal, x, number = found.diagonal, [fmpq_poly([0, 1])], found.unity.index(5)
    short = Remainders(diagonal).amplitude(diagonal.numerator, number)
    powers = [part**order for part, order in zip(found.polynomials, diagonal.orders, strict=True)]
    modulus = powers.pop(number)
    above, pieces = dense_fraction(short)
    below = prod(polynomial_of(piece) ** count for piece, count in pieces.items())
    assert modulus.degree() == 12 > max(above.degree(), below.degree())
    assert (above * prod(powers) - below * tape_of(diagonal.numerator).value(x)) % modulus == 0


@pytest.mark.parametrize(("period", "order"), [(211, 1), (105, 2), (108, 3)])
def test_long_cyclotomic_factors_give_the_exact_coefficients(period, order):
    function = f"(2+x)/(Sum_{{i=0..{period - 1}}} x^i)^{order}"
    answer, exact = diagnum.asymptotics(function, terms=order, digits=25), diagnum.coefficients(function, count=430)
    assert answer.status == "proved" and answer.error_power is None
    assert all(abs(answer.evaluate(n) - exact.coefficients[n]) < 1e-12 for n in (*range(420, 427), 324, 325, 326))
