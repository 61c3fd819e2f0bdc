"""The nearest roots where they cluster, crowd or cancel: against all the roots, closed forms and exact coefficients."""

import random
from math import comb, prod

import pytest
from flint import acb, arb, arb_poly, fmpz_poly
from shorthand import holds

import diagnum
from diagnum.critical.certify.exact_roots import exact_root
from diagnum.critical.certify.isolated import IsolatedRoot
from diagnum.critical.prove import nearest
from diagnum.numbers import number_field
from diagnum.numbers.graeffe import first_gap, outweighs
from diagnum.numbers.precision import NeedsPrecision, working_precision

pytestmark = pytest.mark.usefixtures("precise")
X = fmpz_poly([0, 1])


def _random_polynomial(draw):
    """Often a power of a short one, disturbed a little."""
    short = fmpz_poly([draw.choice([1, 2, 3]), *(draw.randint(-4, 4) for _ in range(draw.randint(0, 2))), 5])
    rest = sum(draw.choice([-2, -1, 1, 3]) * X ** draw.randint(10, 30) for _ in range(draw.randint(1, 3)))
    return short ** draw.randint(1, 3) * 10 ** draw.choice([0, 0, 6, 20]) + rest + X**31


@pytest.mark.parametrize("seed", range(30))
def test_the_roots_in_a_gap_are_those_that_flint_isolates(seed):
    function = _random_polynomial(random.Random(seed))
    balls, radius = nearest.roots_in_a_gap(function)
    every = [root for root, count in function.complex_roots() for _ in range(count)]
    inside = [root for root in every if not abs(root) > radius]
    assert len(inside) == len(balls)
    for ball in balls:
        (root,) = (root for root in inside if root.overlaps(ball))
        assert ball.imag.is_zero() == root.imag.is_zero()


@pytest.mark.parametrize("function", [(1 - 2 * X) ** 2 * 10**60 - X**2, (1 - 2 * X) ** 3 * 10**40 + X, 3 + X**2])
def test_a_gap_may_lie_beyond_every_root(function):
    balls, radius = nearest.roots_in_a_gap(function)
    assert len(balls) == function.degree()
    assert all(abs(root) < radius and sum(map(root.overlaps, balls)) == 1 for root, _ in function.complex_roots())


def test_a_term_that_is_only_the_largest_does_not_count_the_roots():
    assert outweighs(arb_poly([1, 5, 3]), 1, arb(1))
    assert not outweighs(arb_poly([2, 5, 3]), 1, arb(1))  # -1 is a root
    assert not outweighs(arb_poly([1, arb(5, 2), 3]), 1, arb(1))
    assert not outweighs(arb_poly([1, 5, arb(0, 5)]), 1, arb(1))


def test_there_is_no_gap_among_many_equal_moduli_or_without_enough_bits():
    assert nearest.roots_in_a_gap((2 + X + X**39 + 2 * X**40) * (5 - X)) is None
    with working_precision(64), pytest.raises(NeedsPrecision):
        first_gap(prod(1 - k * X for k in range(1, 300)))


@pytest.mark.parametrize("fault", ["missed", "twice", "real", "outside"])
def test_wrong_guesses_prove_nothing(fault, monkeypatch):
    function = (1 - 2 * X) ** 2 + X**40
    (root, _), _ = nearest.roots_in_a_gap(function)
    far = max((root for root, _ in function.complex_roots() if root.imag > 0), key=lambda root: abs(root).mid())
    guesses = {"missed": [], "twice": [root.mid()] * 2, "real": [acb(root.real.mid())] * 2, "outside": [far.mid()]}
    monkeypatch.setattr(nearest, "inner_roots", lambda *_: [(512, guesses[fault])])
    assert nearest.roots_in_a_gap(function) is None


def test_a_guess_at_which_the_slope_is_zero_gets_no_ball():
    assert nearest._balls_near(1 - 4 * X + 5 * X**2 - 2 * X**3, [acb(1)], arb(3)) is None
    assert nearest._balls_near(2 - 2 * X + X**2, [acb(1)], arb(3)) is None


def test_one_real_root_is_not_taken_for_two(monkeypatch):
    function = (1 - 2 * X) ** 2 - X**40
    (root, _), _ = nearest.roots_in_a_gap(function)
    for guesses in ([root.mid()] * 2, [root.mid() + acb(0, 2.0**-200)], [root.mid()]):
        monkeypatch.setattr(nearest, "inner_roots", lambda *_, guesses=guesses: [(512, guesses)])
        assert nearest.roots_in_a_gap(function) is None


@pytest.mark.parametrize(("period", "is_real"), [(1, True), (2, False), (3, True)])
def test_a_root_of_a_negative_power(period, is_real):
    function = 1 + 3 * X + X**2
    power = next(root for root, _ in function.complex_roots() if abs(root) < 1)
    anchor = IsolatedRoot(function, power, period)
    with working_precision(3000):
        (root,) = anchor.coordinates()
        assert anchor.is_real == isinstance(root, arb) == is_real and root.rel_accuracy_bits() >= 3000
        assert acb(root**period).overlaps(acb((arb(5).sqrt() - 3) / 2))
    assert acb(root).overlaps(anchor.exact_coordinates()[0].ball())


def test_an_exact_root_of_a_long_polynomial_is_never_just_a_close_one():
    short = 1 - X - X**2

    def exact(function):
        ball = next(ball for ball in nearest.roots_in_a_gap(function)[0] if ball.real > 0)
        return exact_root(function, IsolatedRoot(function, ball, 1).coordinates, 24)

    assert exact(short * (3 + X**600))[0].field.polynomial == -short
    assert exact(short + X**2000) is None


@pytest.mark.parametrize("degree", [200, 2000])
def test_a_double_root_that_is_split_by_a_high_power(degree):
    """The roots are about 1/2 ± 2^(-1 - degree/2), or i times that from 1/2."""
    size = arb(2) ** (degree // 2 - 1)
    real, turning = (diagnum.asymptotics(f"1/(1-4*x+4*x^2{sign}x^{degree})") for sign in "-+")
    (term,) = real.terms
    assert real.status == turning.status == "proved" and abs(term.coefficient / size - 1) < 1e-14
    assert any("smaller by only" in note for note in real.notes)
    assert len(turning.terms) == 2 and all(abs(abs(t.coefficient.imag) / size - 1) < 1e-14 for t in turning.terms)


@pytest.mark.parametrize(
    "function",
    [
        "1/((1-x+2*x^2+x^200)*(1-x+2*x^2+x^200+x^201/10^80))",
        "1/((1+2*x^2)^2+x^100)",
        "1/((1-3*x)^2+x^40/10^100)",
        "(1-x)/(1-2*x+x^401)",
        "1/(1+x/(1-x)^60)",
        "1/(1+3*x^2+x^602-x^604-2*x^606-2*x^1000)",
    ],
)
def test_against_exact_coefficients(function):
    answer, exact = diagnum.asymptotics(function, digits=150), diagnum.coefficients(function, count=1501).coefficients
    assert answer.status == "proved"
    with working_precision(1000):
        assert all(abs(answer.evaluate(n) / exact[n] - 1) < 1e-12 for n in (1498, 1500))


def test_paths_of_bounded_height():
    """The denominator is Chebyshev's, whose roots are known."""
    answer = diagnum.asymptotics("1/(" + "+".join(f"({(-1) ** i * comb(240 - i, i)})*x^{i}" for i in range(121)) + ")")
    assert answer.status == "proved" and holds(acb(answer.growth), 4 * (arb.pi() / 241).cos() ** 2)
    assert any("smaller by only" in note for note in answer.notes)


@pytest.mark.parametrize("function", [1 - X + X**302, 1 + X**301 + X**302, 1 - X**399 + X**400, 3 - X - 2 * X**320])
def test_crowded_roots_and_sparse_multiples(function):
    """All but the third have roots of unity too, and in the last those are the nearest, but cancel."""
    answer = diagnum.asymptotics(f"(1-x)/({function})".replace(" ", ""))
    with working_precision(80):
        least = min(abs(root).mid() for root, _ in (function // function.gcd(1 - X)).complex_roots())
    assert answer.status == "proved" and abs(answer.growth * least - 1) < 1e-14
    assert any("smaller by only" in note for note in answer.notes)


def test_a_square_of_a_sparse_multiple_written_out():
    """The pole is double, and within 2^-1000 of 1/2."""
    answer = diagnum.asymptotics(f"1/({(1 - 2 * X + X**1001) ** 2})", method="points")
    assert answer.status == "proved" and answer.power == 1
    assert abs(answer.growth - 2) < 1e-14 and abs(answer.constant - 1) < 1e-14


def test_a_number_that_is_very_nearly_real_is_not_isolated(monkeypatch):
    """With x near i/10^200, the imaginary part of x² = (x³ - 1)/10^400 is near -1/10^1000."""
    function = 1 + 10**400 * X**2 - X**3
    ball = next(ball for ball in nearest.roots_in_a_gap(function)[0] if ball.imag > 0)
    with working_precision(64):
        (root,) = IsolatedRoot(function, +ball.mid() + acb(arb(0, "1e-215"), arb(0, "1e-215")), 1).exact_coordinates()
        monkeypatch.setattr(number_field, "isolate", None)
        assert (root**2).ball().imag < 0
