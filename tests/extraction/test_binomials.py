"""Division by one binomial after another, against arithmetic on the whole series."""

from random import Random

import pytest

from diagnum.extraction.binomials import by_binomials
from diagnum.extraction.cost import Sizes
from diagnum.extraction.series import GraphSeries
from diagnum.reading import read_problem


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_truncated_series(seed):
    random = Random(seed)
    names = "xyz"[: random.randint(2, 3)]
    monomials = [*names, *("*".join(f"{name}^{random.choice([0, 1, 2, 5, 30])}" for name in names) for _ in range(3))]
    below = "*".join(f"(1{random.choice([-1, -1, 1, -3]):+}*x*{each})^{random.randint(1, 2)}" for each in monomials)
    problem = read_problem(f"(2/3-y+x^40)*(1+x*y)/(5*(1-y)*{below})", [random.randint(1, 3) for _ in names])
    function, steps = problem.function, problem.steps
    assert by_binomials(function, steps).run(6) == GraphSeries(function, steps, Sizes(function, steps)).run(6)


@pytest.mark.parametrize("other", ["1-x-y", "1-x*y/2", "1-(x+y)^2"])
def test_any_other_divisor_is_left_to_other_methods(other):
    problem = read_problem(f"1/((1-x)*(1-y)*(1-x*y^2)*(1-x^2*y)*({other}))")
    assert by_binomials(problem.function, problem.steps) is None
