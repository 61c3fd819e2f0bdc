import copy
import pickle
from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpz
from hypothesis import given
from hypothesis import strategies as st

from diagnum.numbers import pickling  # noqa: F401
from diagnum.numbers.precision import working_precision
from diagnum.report.numbers import ball_from_json, ball_text, ball_to_json, leading_digits, real_text, upper_bound


def exactly(number):
    mantissa, exponent = number.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def ends(ball):
    return [exactly(ball.mid()) + sign * exactly(ball.rad()) for sign in (-1, 1)]


def last_place(text):
    figures, _, scale = text.partition("e")
    return Fraction(10) ** (int(scale or 0) - len(figures.partition(".")[2]))


@st.composite
def balls(draw):
    near_a_decade = st.builds(lambda k, offset: 10**k + offset, st.integers(0, 60), st.integers(-3, 3))
    mantissa = draw(st.integers(-(10**60), 10**60) | near_a_decade)
    exponent = draw(st.integers(-400, 400) | st.just(0))
    return arb((mantissa, exponent), (draw(st.integers(0, 1000)), exponent + draw(st.integers(-100, 200))))


@given(balls(), balls(), st.integers(1, 70))
def test_the_disc_contains_the_ball_and_loads_back_round_it(real, imaginary, digits):
    disc = ball_to_json(acb(real, imaginary), digits)
    re, im, rad = (Fraction(disc[key]) for key in ("re", "im", "rad"))
    assert all((x - re) ** 2 + (y - im) ** 2 <= rad**2 for x in ends(real) for y in ends(imaginary))
    assert ball_from_json(disc).contains(acb(real, imaginary))
    assert (disc["im"] == "0") == imaginary.is_zero()


@given(balls(), st.integers(1, 70))
def test_printed_digits_are_within_one_unit_of_every_number_in_the_ball(ball, digits):
    text = real_text(ball, digits)
    if "±" in text:
        assert all(abs(end) <= Fraction(text.removeprefix("0 ± ")) for end in ends(ball))
    else:
        assert all(abs(end - Fraction(text)) < last_place(text) for end in ends(ball))
    assert all(abs(end) <= Fraction(upper_bound(ball)) for end in ends(ball))


@given(balls(), st.integers(1, 70))
def test_digits_before_an_ellipsis_begin_the_true_expansion(ball, digits):
    text = leading_digits(ball, digits) or ""
    if "..." in text:
        text = text.replace("...", "")
        assert all(0 <= abs(end) - abs(Fraction(text)) < last_place(text) for end in ends(ball))
    elif text:
        assert ends(ball) == [Fraction(text)] * 2


def test_spellings():
    with working_precision(200):
        assert real_text(arb.pi(), 5) == "3.1416"
        assert leading_digits(arb.pi(), 5) == "3.1415..."
        assert real_text(-arb.pi() * 10**40, 3) == "-3.14e40"
        assert real_text(arb.pi() / 1000, 3) == "0.00314"
        assert real_text(arb("9.99996"), 4) == "10.00"
        assert real_text(arb(432), 15) == "432"
        assert real_text(arb("1.23456 +/- 0.001"), 15) == "1.23"
        assert leading_digits(arb(4, 1e-40), 15) is None
        assert ball_text(acb(1, -arb(3).sqrt()) / 2, 4) == "0.5 - 0.8660i"


def test_an_exponent_too_large_for_any_integer_to_be_written_out():
    with working_precision(400):
        huge = arb(3) * arb(10) ** (10**30)
    assert real_text(huge, 3) == f"3.00e{10**30}"
    assert ball_from_json(ball_to_json(huge, 15)).contains(acb(huge))


def test_digits_past_pythons_limit_on_integers():
    digits, before = 200_000, ctx.prec
    with working_precision(4 * digits):
        root = arb(2).sqrt()
    assert leading_digits(root, digits + 1) == "1." + str((2 * fmpz(100) ** digits).isqrt())[1:] + "..."
    assert ball_from_json(ball_to_json(root, digits)).real.rel_accuracy_bits() > 3.32 * digits
    assert ctx.prec == before


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda ball: pickle.loads(pickle.dumps(ball))])
@given(balls(), balls())
def test_balls_pickle_bit_for_bit(clone, real, imaginary):
    twin = clone(acb(real, imaginary))
    assert (ends(twin.real), ends(twin.imag)) == (ends(real), ends(imaginary))
