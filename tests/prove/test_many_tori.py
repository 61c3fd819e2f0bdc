"""Searches in which many tori look minimal, against the search that tries a proof on each."""

from random import Random

import pytest
from oracle import differences

import diagnum
from diagnum.algebra.diagonal import Diagonal
from diagnum.critical.find import all_points
from diagnum.critical.find.candidates import Candidate, Pool, on_one_torus
from diagnum.errors import Refusal, attempted
from diagnum.reading import read_problem


def pool_of(function):
    question = read_problem(function).question()
    return Pool(Diagonal.from_quotient(question.quotient, question.direction, question.names), 0)


@pytest.mark.parametrize("seed", range(12))
def test_a_closer_look_loses_no_proof(seed, monkeypatch):
    draw = Random(seed)
    terms = "".join(f"{draw.choice([-1, 1]):+}*{name}{draw.randint(1, 4):+}*{name}^2" for name in "xyz"[: 2 + seed % 2])
    outcomes = []
    for failures in (0, 10**6):
        monkeypatch.setattr(all_points, "_FEW_FAILURES", failures)
        outcomes.append(attempted(lambda: diagnum.asymptotics(f"1/(1{terms}+x*y)", solver="numpy")))
    ours, theirs = outcomes
    if isinstance(theirs, Refusal):
        assert ours.reason is theirs.reason
    else:
        assert ours.status == theirs.status and not differences(ours, theirs)


def test_a_descent_finds_the_zeros_that_samples_miss():
    """Each 1/5 - x + 3x² has roots of modulus 15^(-1/2), and at radius 1/10 the terms add up to less than 1."""
    screen = pool_of("1/(1-Sum_{i=1..5} (x_i-3*x_i^2))").screen
    assert screen.survives_a_descent([-2.31] * 5) and not screen.survives_a_descent([-1.3] * 5)


def test_tori_hold_the_candidates_with_equal_radii():
    draw, pool = Random(0), pool_of("1/(1-x-y+z)")
    pool.minimal = [Candidate((0,), tuple(complex(draw.randrange(3), draw.random()) for _ in "xyz")) for _ in range(80)]
    expected = {frozenset(other for other in pool.minimal if on_one_torus(own, other)) for own in pool.minimal}
    assert len(pool.tori()) == len(expected) and set(map(frozenset, pool.tori())) == expected
