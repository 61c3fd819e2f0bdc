"""A first disc that holds singularities of the equation, at which the series itself is analytic."""

from math import prod

import pytest
from flint import acb, acb_poly, arb, fmpq
from oracle import checked, differences

import diagnum
from diagnum.differential.expand import connection, paths
from diagnum.differential.expand.tails import TailBound
from diagnum.numbers.precision import NeedsPrecision, working_precision


def with_a_zero_at(root):
    """The operator of (1 - x/root)/(1 - x), whose terms from the second on are all 1 - 1/root."""
    return [acb_poly([0, 1 / root - 1]), acb_poly([1, -1]) * acb_poly([1, -1 / root])]


@pytest.mark.parametrize("root", [acb(2**-20), acb(0.01, 0.3), acb(-0.45), acb(0.6)])
def test_the_bound_is_above_the_true_tail_and_near_it(root):
    with working_precision(300):
        bound = TailBound(with_a_zero_at(root), arb(0.5), is_convergent=True)
        length, size = bound.least_length(fmpq(0)) + 5, abs(1 - 1 / root)
        (error,) = bound.errors(fmpq(0), length, [size.upper()] * 2)
        assert 1 < error / (2 * size * arb(0.5) ** length) < 10**4


def test_there_is_no_bound_with_a_singularity_on_the_circle_or_without_convergence():
    with working_precision(300):
        with pytest.raises(NeedsPrecision):
            TailBound(with_a_zero_at(acb(0, 0.5)), arb(0.5), is_convergent=True)
        with pytest.raises(NeedsPrecision):
            TailBound(with_a_zero_at(acb(0.25)), arb(0.5))


def skipped_in(monkeypatch):
    planned = []

    def plan(*arguments):
        planned.append(paths.plan_path(*arguments))
        return planned[-1]

    monkeypatch.setattr(connection, "plan_path", plan)
    return planned


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/(1-2*x-2*y+2*x^2*y+4*x*y-x*y^2)", (3, 2)),
        ("(1-100*x)/sqrt(1-x)", (1,)),
        ("(1+50*x+900*x^2)^3/(1-x+x^2)^(1/3)", (1,)),
    ],
)
def test_skipping_agrees_with_the_whole_chain(function, direction, monkeypatch):
    planned = skipped_in(monkeypatch)
    ours = diagnum.asymptotics(function, direction, digits=40, terms=2, method="recurrence")
    assert any(path.skips for path in planned)
    monkeypatch.setattr(paths, "_TINY_DISC", 0)
    assert not differences(ours, diagnum.asymptotics(function, direction, digits=40, terms=2, method="recurrence"))


def test_many_digits_take_the_whole_chain(monkeypatch):
    planned = skipped_in(monkeypatch)
    answer = diagnum.asymptotics("(1-100*x)/sqrt(1-x)", digits=1500, method="recurrence")
    with working_precision(6000):
        assert answer.terms[0].coefficient.overlaps(acb(-99 / arb.pi().sqrt()))
    assert planned[0].skips and not planned[-1].skips


def test_an_equation_of_order_thirteen():
    assert checked("1/(1-2*x-2*y+2*x^2*y+4*x*y-x*y^2)", (7, 4), count=50).status == "proved"


def test_many_singularities_on_one_side_do_not_spoil_the_inverse():
    with working_precision(700):
        leading = acb_poly([1, fmpq(-5, 9)]) ** 120
        assert TailBound([leading.left_shift(1), leading], arb(1)).least_length(fmpq(0)) < 100


def test_the_whole_chain_is_taken_where_the_circle_is_too_near_to_singularities(monkeypatch):
    planned = skipped_in(monkeypatch)
    function = "(1-20*x)*(Product_{i=0..23} (1-(23/22)^i*3/2*x))/sqrt(1-x)"
    answer = diagnum.asymptotics(function, method="recurrence")
    with working_precision(100):
        at_one = -19 * prod(1 - fmpq(23, 22) ** i * fmpq(3, 2) for i in range(24))
        assert answer.constant.overlaps(at_one / arb.pi().sqrt())
    assert any(path.skips for path in planned) and not planned[-1].skips
