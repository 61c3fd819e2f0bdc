"""Route 6: against the torus check, against samples and exact coefficients, and on what it must reject."""

import cmath
import random
from math import comb, factorial, prod

import pytest
from flint import acb, arb, fmpq, fmpq_poly
from oracle import checked
from shorthand import anchor_near, diagonal, graph, holds

import diagnum
from diagnum.algebra.diagonal import Diagonal
from diagnum.algebra.polynomials import expand
from diagnum.algebra.tape import tape_of
from diagnum.critical.certify.anchors import anchor_through, rotated
from diagnum.critical.find.dominant_point import around_a_few, by_dominance
from diagnum.critical.prove.circle import Circles
from diagnum.critical.prove.denominator import CriticalPoint, TorusProver
from diagnum.critical.prove.dominance import disc_of, dominance_at
from diagnum.critical.prove.dominant import Turned, is_clear, prove_dominant
from diagnum.critical.prove.few_heavy import contact_by_a_disc
from diagnum.critical.prove.majorants import majorant_of
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem

SMIRNOV = "1/(1-Sum_{{i=1..{}}} x_i/(1+x_i))".format
pytestmark = pytest.mark.usefixtures("precise")


def _written(text, direction=None):
    problem = read_problem(text, direction)
    return Diagonal.from_graph(problem.function, problem.steps, problem.variables)


def _mixed(draw, names, with_fractions=False):
    def term():
        monomial = "*".join(draw.choices(names, k=draw.randint(2, 3)))
        shapes = [monomial, f"{monomial}/(1{draw.choice([-2, -1, 1, 2]):+}*{draw.choice(names)})"]
        shapes += ["{0}/(1+{0}{1:+}*{0}^2)".format(draw.choice(names), draw.randint(-2, 2))]
        return f"{draw.choice([-3, -2, -1, 1, 1, 2]):+}*{draw.choice(shapes) if with_fractions else monomial}"

    linear = "".join(f"{draw.choice([-3, -2, -2, -1]):+}*{name}" for name in names if draw.random() < 0.9)
    return "1" + linear + "".join(term() for _ in range(draw.randint(2, 6)))


def _samples(draw, radii):
    for _ in range(20):
        scale = draw.choice([0.05, 0.5, 3.2])
        yield [acb(radius) * cmath.rect(1 - 1e-12, draw.uniform(-scale, scale)) for radius in radii]


def test_what_is_dominated_has_no_smaller_real_part_and_stays_in_its_disc():
    draw, proved, discs = random.Random(1), 0, 0
    for _ in range(80):
        function = graph(_mixed(draw, "xyz", with_fractions=True), "x,y,z")
        radii, tape = [arb(draw.uniform(0.02, 0.7)) for _ in range(3)], tape_of(function)
        if dominance_at(function, radii):
            proved, disc = proved + 1, disc_of(function, radii, Circles())
            discs += disc is not None
            for point in _samples(draw, radii):
                rise = tape.value(point) - tape.value(radii)
                assert rise.real > 0 and (disc is None or abs(rise - disc.radius) < disc.radius)
    assert 15 < proved < 65 and discs > 8


def test_dominance_and_the_torus_check_agree():
    draw, both = random.Random(2), 0
    for _ in range(45):
        text = _mixed(draw, "xyz").replace("y", draw.choice(["y", "(-y)", "(y^2)"]))
        function = diagonal(f"1/({text}+0*x*y*z)", [draw.randint(1, 3) for _ in range(3)])
        if len(function.factors) == 1 and (found := by_dominance(function, [None])):
            (orbit,) = found.orbits
            angles = next(orbit.angles.solutions())
            point = lambda: rotated(orbit.anchor.coordinates(), angles)  # noqa: B023, E731
            anchor = anchor_through(function.factors, function.direction, point)
            (other,) = TorusProver(function, [None]).prove([CriticalPoint((0,), anchor)]).orbits
            assert other.angles.size == orbit.angles.size and not other.with_conjugates
            both += 1
    assert both > 15


@pytest.mark.parametrize(
    ("text", "radii", "holds_there"),
    [
        ("1-x-y+x*y", (0.49, 0.5), True),
        ("1-x-y+x*y", (0.9, 0.09), True),  # only with unequal weights
        ("1-x-y+x*y", (0.5, 0.5), False),
        ("1-x-y+x*y", (0.9, 0.11), False),
        ("1-x/(1+x)-y", (0.99, 0.5), True),  # only by the bound in one variable
        ("1-x/(1+x)-y", (1.01, 0.5), False),
        ("1-x/(1-x)-y", (3, 0.5), False),  # past a pole
        ("1-x-y-x*y/(1-3*x-3*y)", (0.5, 0.5), False),
        ("1-x-x*y+x^2*y", (0.4, 1), True),  # only if x·y pays
        ("1-x-x*y+x^2*y", (0.6, 1), False),
        ("1-x^2-y^2+x*y/100", (0.5, 0.5), False),  # the real part is less at (x, -y)
        ("1-x+y", (0.1, 0.1), False),
        ("1-x-y+x^2", (0.24, 0.5), True),
        ("1-x-y+x^2", (0.26, 0.5), False),
    ],
)
def test_the_edge_of_dominance(text, radii, holds_there):
    assert (dominance_at(graph(text), list(map(arb, radii))) is not None) == holds_there


def test_a_majorant_bounds_every_coefficient():
    draw = random.Random(3)
    for _ in range(30):
        function = graph(f"({_mixed(draw, 'xy')})*({_mixed(draw, 'xy')})-1-x*(2-y)^3")
        own, bound = (expand(node, 2).numerator.to_dict() for node in (function, majorant_of(function).bound))
        assert all(abs(c) <= bound[e] for e, c in own.items()) and all(c > 0 for c in bound.values())


@pytest.mark.parametrize(
    ("text", "radius", "clear"),
    [("1+x+x^2", 0.99, True), ("1+x+x^2", 1, False), ("1-x-y+2*x*y", 0.7, True), ("1-x-y+2*x*y", 0.71, False)],
)
def test_further_factors(text, radius, clear):
    assert is_clear(Turned.of(graph(text), set()), [arb(radius)] * 2, Circles()) == clear


def test_a_point_behind_another_factor_is_rejected():
    for other, is_minimal in (("1+3*x_1", True), ("1+4*x_1", False), ("1+5*x_1", False)):
        function = _written(f"{SMIRNOV(5)}/({other})")
        turned = [Turned.of(factor, set()) for factor in function.factors]
        wide = max((0, 1), key=lambda index: len(function.factors[index].parts))
        anchor = anchor_near([turned[wide].surface], function.direction, [0.25] * 5)
        assert (prove_dominant(function, turned, [None, None], [wide], anchor) is not None) == is_minimal


def test_a_disc_is_rejected_where_a_heavy_variable_has_a_nearer_zero():
    # Both vanish at x = 1, y = z = 1/4, and fall there. The second has a zero near x = -0.9 too.
    for text, is_minimal in (("1-x/2", True), ("1+x/2-x^2", False)):
        radii = [arb(1), arb(0.25), arb(0.25)]
        found = contact_by_a_disc(graph(f"{text}-y-z", "x,y,z"), [0], radii, arb(1), Circles())
        assert (found is not None) == is_minimal
    assert around_a_few(_written(SMIRNOV(8), [8] + [1] * 7)) is None  # no such word exists


def _laguerre_integral(counts, shift):
    """Words with no equal neighbours (shift 1) or derangements (0), as an integral of Laguerre polynomials."""
    factors = (
        fmpq_poly(
            [
                fmpq((-1) ** (n - k) * comb(n - shift, k - shift), factorial(k)) if k >= shift else 0
                for k in range(n + 1)
            ]
        )
        for n in counts
    )
    return sum(c * factorial(k) for k, c in enumerate(prod(factors).coeffs()))


@pytest.mark.parametrize(("heavy", "shift"), [(2, 1), (7, 1), (9, 0)])
def test_one_frequent_letter(heavy, shift):
    direction = [heavy] + [1] * 11
    function = SMIRNOV(12) + ("" if shift else "/Product_{i=1..12} (1+x_i)")
    answer = diagnum.asymptotics(function, direction, terms=3, digits=25)
    assert answer.status == "proved" and any("to a disc" in step for step in answer.proof) == (heavy > 5)
    near, far = (abs(answer.evaluate(n) / _laguerre_integral([n * a for a in direction], shift) - 1) for n in (10, 20))
    assert far < 1e-2 and 6.5 < near / far < 9.5


def test_words_with_no_equal_neighbours():
    answer = diagnum.asymptotics(SMIRNOV(20), digits=30)
    # The formula of Raichev and Wilson, at c = 1/19, where μ = (1 + c)²/c and α = (1 - c)/(1 + c).
    constant = arb(400) / 19 / ((2 * arb.pi() * 9 / 10) ** 19 * 20).sqrt()
    assert answer.status == "proved" and holds(answer.growth, 19**20) and holds(answer.terms[0].coefficient, constant)


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        (SMIRNOV(6), (1, 2, 1, 1, 2, 1)),
        ("1/(1-(Sum_{i=1..6} x_i)+(Sum_{i=1..6} x_i)^2/5)", (1, 1, 2, 1, 1, 1)),
        ("1/(1+Sum_{i=1..6} x_i^2/(1-x_i^2))", None),
        ("(1+x_1)/(1+Sum_{i=1..6} x_i/(1-x_i))^2", None),
    ],
)
def test_against_exact_coefficients(function, direction):
    with working_precision(64):
        answer = checked(function, direction, count=30, method="points")
    assert answer.status == "proved" and any("outweigh" in step for step in answer.proof)
