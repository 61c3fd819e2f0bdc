"""Floats against balls, in the search for the positive critical point."""

from random import Random

import pytest
from shorthand import graph

import diagnum
from diagnum.critical.find.solvers.convex import ConvexProblem
from diagnum.critical.find.solvers.floats import solution_in_floats
from diagnum.critical.prove.forms import positive_form
from diagnum.numbers.precision import working_precision


def random_level(random, is_symmetric):
    def series(x, y):
        own = Random(seed)
        terms = [
            f"{own.randint(1, 9)}/{own.randint(1, 3)}*{x}^{own.randint(0, 3)}*{y}^{own.randint(1, 3)}" for _ in "ab"
        ]
        return "+".join(terms) + own.choice(["", f"+{x}/(1-{y})", f"+{x}*(1+{y})^3"])

    seed = random.random()
    return graph(f"1-x-y-({series('x', 'y')})" + f"-({series('y', 'x')})" * is_symmetric)


@pytest.mark.parametrize("is_symmetric", [False, True])
def test_floats_find_the_point_that_balls_find(is_symmetric):
    random, reached = Random(1), 0
    for _ in range(40):
        form = positive_form(random_level(random, is_symmetric), 2)
        direction = (1, 1) if is_symmetric else (random.randint(1, 5), random.randint(1, 5))
        problem = ConvexProblem([form.level], form.guards_hold, direction)
        with working_precision(80):
            quick = solution_in_floats([form.level], direction, None)
            slow = problem._newton((0,), problem._first_point())
            if quick and slow:
                reached += 1
                assert all(abs(left - right) < 1e-11 for left, right in zip(quick, slow, strict=True))
    assert reached > 30


@pytest.mark.parametrize("scale", ["10^400", "(1/10^400)", "10^18", "(1/10^18)"])
def test_constants_beyond_floats(scale):
    answer = diagnum.asymptotics(f"1/(1-{scale}*x-y/{scale})")
    assert answer.status == "proved"
    assert float(answer.growth) == pytest.approx(4)
