"""Each short cut of the common path against the general one, on random input that reaches it."""

import gc
import weakref
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from flint import acb, arb, fmpq
from shorthand import graph

import diagnum
from diagnum.algebra.derivatives import hessian
from diagnum.algebra.graph import add, monomial
from diagnum.algebra.lattices import Congruences, sparse
from diagnum.algebra.origin import values_at_origin
from diagnum.algebra.polynomials import expand
from diagnum.algebra.symmetry import is_symmetric
from diagnum.algebra.tape import tape_of
from diagnum.algebra.walks import ordered, rename
from diagnum.critical.certify.krawczyk import certify
from diagnum.critical.certify.rational_points import rational_point
from diagnum.critical.expand.contributions import Contributions
from diagnum.critical.find.solvers.floats import solution_in_floats
from diagnum.numbers.precision import working_precision

XYZ = "x,y,z"


def random_text(random, depth=2, signs="+-"):
    """A power series in x, y and z that vanishes at the origin."""
    if not depth:
        return "*".join(random.choices("xyz", k=random.randint(1, 3))) + random.choice(["", "*2", "/3"])
    left, right = (random_text(random, random.randrange(depth), signs) for _ in "lr")
    shapes = [f"{{}}{sign}{{}}" for sign in signs] + ["{}*(1+{})^2", "{}*(2+{})", "{}/(1-{})", "{}/(3-{})^2"]
    return random.choice(shapes).format(f"({left})", f"({right})")


def test_the_sole_term_is_the_general_one(monkeypatch):
    random, questions = Random(1), []
    for _ in range(60):
        above = random.choice(["1", "1-5*x", "y-x*z", "1/(7-x)", "1/(1-x/2-y/3-z/2)"])
        sign, order = random.choice("+-"), random.choice([1, 1, 2, 3])
        below = f"1-x-y-z-({random_text(random, signs='+')})".replace("x", f"({sign}x)")
        questions.append((f"({above})/({below})^{order}", [random.randint(1, 3) for _ in "xyz"]))
    questions += [("1/(1+3*x+x^2)", [1]), ("x/(1-x-x^2)^2", [2]), ("1/((3-x-2*y)*(3-2*x-y))", [1, 1])]
    taken, sole_term = [], Contributions.sole_term
    monkeypatch.setattr(Contributions, "sole_term", lambda part: taken.append(sole_term(part)) or taken[-1])
    quick = [diagnum.asymptotics(*question, method="points") for question in questions]
    assert sum(term is not None for term in taken) > 50
    monkeypatch.setattr(Contributions, "sole_term", lambda part: None)
    for question, answer in zip(questions, quick, strict=True):
        general = diagnum.asymptotics(*question, method="points")
        assert str(answer) == str(general), question
        assert (answer.error_power, answer.period) == (general.error_power, general.period)
        for ours, theirs in zip(answer.terms, general.terms, strict=True):
            assert (ours.turn, ours.base_class, ours.modulus_class) == (theirs.turn, theirs.base_class, 0)
            assert ours.coefficient.overlaps(theirs.coefficient) and ours.base.overlaps(theirs.base)


@pytest.mark.parametrize("is_real", [True, False])
@pytest.mark.parametrize("miss", [0, 2.0**-52, 2.0**-48, 2.0**-42, 2.0**-20])
def test_the_first_enclosure_holds_the_point(miss, is_real):
    """On 1 - x - y - cxy along (1, 1), both coordinates are (√(1 + c) - 1)/c."""
    random = Random(2)
    for _ in range(40):
        c = random.randint(1, 400) if is_real else -random.randint(2, 400)
        with working_precision(400):
            true = (acb(1 + c).sqrt() - 1) / c
            guess = [true.log() + miss * random.uniform(-1, 1) for _ in "xy"]
        guess = [entry.real.mid() if is_real else entry.mid() for entry in guess]
        certificate = certify([graph(f"1-x-y-({c})*x*y")], (1, 1), guess)
        for bits in (64, 84, 200):
            with working_precision(bits):
                for ball in certificate.coordinates():
                    assert acb(ball).contains(true) and ball.rel_accuracy_bits() > bits - 8


def test_outer_products_give_the_hessian_of_the_second_sweep():
    random = Random(3)
    for _ in range(80):
        tape, point = tape_of(graph(random_text(random, 3), XYZ)), [fmpq(1, random.randint(30, 99)) for _ in "xyz"]
        ours, theirs = hessian(tape, point)[2], hessian(tape, point, {0, 1, 2})[2]
        assert all(ours[i].get(j, 0) == theirs[i].get(j, 0) for i, j in product(range(3), repeat=2))


def test_symmetry_by_names_is_symmetry_by_renaming():
    random, verdicts = Random(4), []
    orders = [(0, 1, 2), (1, 2, 0), (2, 0, 1), (1, 0, 2), (0, 2, 1), (2, 1, 0)]
    for _ in range(120):
        node = graph(random_text(random), XYZ)
        images = [(rename(node, order), 1) for order in orders[: random.choice([1, 3, 5, 6, 6])]]
        total = add([*images, (node, random.choice([0, 0, 0, 1]))], 1)
        verdicts.append(all(rename(total, order) is total for order in orders))
        assert is_symmetric(total, 3) == verdicts[-1]
    assert 20 < sum(verdicts) < 100


def test_a_node_knows_its_value_at_the_origin_or_nothing():
    random = Random(5)
    for _ in range(80):
        root = graph(f"(2+{random_text(random)})^{random.choice([-2, 3])}*(3-{random_text(random)})^2-1", XYZ)
        values = values_at_origin(root)
        assert all(node.at_origin == values[node] for node in ordered(root))
    quotient = diagnum.asymptotics("(x-x^2)/(x*(1-2*x))")  # its graph divides by x
    assert float(quotient.constant) == pytest.approx(0.5)


def test_an_expansion_has_the_values_of_its_graph():
    random = Random(6)
    for _ in range(80):
        root, point = graph(random_text(random, 3), XYZ), [fmpq(1, random.randint(30, 99)) for _ in "xyz"]
        quotient = expand(root, 3)
        assert quotient.numerator(*point) / quotient.denominator()(*point) == tape_of(root).value(point)


def test_angles_and_orders_against_a_search():
    random = Random(7)
    for _ in range(60):
        rows = [((random.randint(0, 3), random.randint(-2, 3)), random.randrange(2)) for _ in range(3)]
        system = Congruences(2, [(sparse(vector), half) for vector, half in rows])
        if not system.is_finite:
            continue
        grid = [Fraction(k, 2 * system.size) for k in range(2 * system.size)]
        true = {t for t in product(grid, grid) if all((2 * (a * t[0] + b * t[1])) % 2 == h for (a, b), h in rows)}
        assert set(system.solutions()) == true and system.is_trivial == (true == {(0, 0)})
        group = Congruences.fixing(2, [sparse(vector) for vector, _ in rows])
        order = next(k for k in range(1, 99) if all(k * (s + 2 * t) % 1 == 0 for s, t in group.solutions()))
        assert group.order_of({0: 1, 1: 2}) == order


@pytest.mark.parametrize(
    ("below", "expected"),
    [("1-2*x-3*y", [fmpq(1, 4), fmpq(1, 6)]), ("1-x-y-x*y", None), ("1-2*x-3*y-x*y/10^40", None)],
)
def test_a_rational_point_is_proved_not_guessed(below, expected):
    certificate = certify([graph(below)], (1, 1), [arb(-1.2), arb(-1.5)])
    with working_precision(80):
        assert rational_point(certificate) == expected


def test_a_late_callback_spares_a_newer_node():
    """The collector clears every weak reference before it calls back, and meanwhile the node is made again."""

    class Loop:
        pass

    loop, made = Loop(), []
    loop.itself, loop.node = loop, monomial([(0, 505), (1, 707)])
    watcher = weakref.ref(loop, lambda _: made.append(monomial([(0, 505), (1, 707)])))
    del loop
    gc.collect()
    assert watcher() is None and made[0] is monomial([(0, 505), (1, 707)])


def test_many_monomials_beside_a_high_power_are_still_expanded():
    quotient = expand(graph("(Sum_{k=1..450} (x*y)^k) + x/(1-x*y)^400"), 2)
    assert [order for _, order in quotient.factors] == [400]


def test_floats_do_not_stop_at_a_pole():
    level = graph("1-y/10-2*x-x^2*y^3/2-x^2-y/(3-2/(1-x))", "y,x")
    found = solution_in_floats([level], (1, 2), None)
    assert found is None or abs(tape_of(level).value([entry.exp() for entry in found])) < 1e-9


def test_a_period_of_two_at_a_root_that_has_no_certificate():
    function = "(1+2*x+x^300)/(1-4*x^2+x^300)"
    exact = diagnum.coefficients(function, count=42).coefficients
    answer = diagnum.asymptotics(function)
    assert all(abs(answer.evaluate(n) / exact[n] - 1) < 1e-9 for n in (40, 41))
