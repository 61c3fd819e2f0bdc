"""Polynomials for the tests of the solvers, and the optional solvers themselves."""

import cmath
import os
import random
from itertools import combinations_with_replacement

import pytest

from diagnum.algebra.polynomials import expand, ring
from diagnum.critical.find.solvers import msolve, phcpy
from diagnum.reading import read_problem


def polynomial(text, dimension):
    names = list("xyzwv"[:dimension])
    return expand(read_problem(text, None, names).function, dimension).numerator


def dense(dimension, degree, seed=1):
    """With generic coefficients it has degree^dimension critical points, by Kouchnirenko's theorem."""
    draw = random.Random(seed)
    choices = combinations_with_replacement(range(dimension + 1), degree)
    exponents = [tuple(choice.count(i) for i in range(dimension)) for choice in choices]
    return ring(dimension).from_dict({e: draw.choice([-1, 1]) * draw.randint(1, 99) for e in exponents})


def same_points(log_points, expected, tolerance=1e-9):
    """Whether they match one to one. `expected` holds logarithms too."""

    def close(left, right):
        gaps = [a - b for a, b in zip(left, right, strict=True)]
        return all(abs(gap.real) < tolerance and abs(cmath.exp(1j * gap.imag) - 1) < tolerance for gap in gaps)

    return len(log_points) == len(expected) and all(sum(close(p, q) for p in log_points) == 1 for q in expected)


def logs(*points):
    return [tuple(map(cmath.log, point)) for point in points]


def require(solver):
    """Skip if the solver is missing; fail instead where DIAGNUM_REQUIRE_SOLVERS is set."""
    module = {"phcpy": phcpy, "msolve": msolve}.get(solver)
    if module and not module.is_available():
        (pytest.fail if os.environ.get("DIAGNUM_REQUIRE_SOLVERS") else pytest.skip)(f"{solver} is not installed")
