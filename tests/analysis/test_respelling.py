"""The answer belongs to the function, not to its spelling."""

import re
from fractions import Fraction
from functools import reduce

import pytest
from flint import fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import differences
from random_functions import KINDS, draw, symmetric_up_to_signs

import diagnum
from diagnum.algebra.polynomials import expand
from diagnum.reading import read_problem


def _with(function, images):
    return re.sub(r"\b[a-z]\d*\b", lambda name: images.get(name[0], name[0]), function)


def _expanded_and_factored(function, variables):
    quotient = expand(read_problem(function, None, variables).function, len(variables))
    names = {f"x{i}": name for i, name in enumerate(variables)}
    factored = "*".join(f"({factor})^{order}" for factor, order in quotient.factors) or "1"
    return [_with(f"({quotient.numerator})/({below})", names) for below in (quotient.denominator(), factored)]


def _answer(function, direction, variables):
    try:
        return diagnum.asymptotics(function, direction, variables, digits=30, terms=2, method="points")
    except diagnum.Refusal:
        assume(False)


def _check(random, function, variables, direction):
    answer = _answer(function, direction, variables)
    for spelling in _expanded_and_factored(function, variables):
        assert not differences(answer, _answer(spelling, direction, variables)), spelling
    order = random.sample(range(len(variables)), len(variables))
    permuted = _answer(function, [direction[i] for i in order], [variables[i] for i in order])
    assert not differences(answer, permuted)
    for sizes in ([1], [1, 2, 3, Fraction(1, 2)]):
        scales = [random.choice(sizes) * random.choice([1, -1]) for _ in variables]
        scaled = _with(function, {name: f"(({s})*{name})" for name, s in zip(variables, scales, strict=True)})
        ratio = reduce(lambda a, b: a * b, (Fraction(s) ** a for s, a in zip(scales, direction, strict=True)))
        theirs = _answer(scaled, direction, variables)
        assert not differences(answer, theirs, fmpq(ratio.numerator, ratio.denominator)), scaled


@settings(max_examples=35)
@given(st.randoms(use_true_random=True), st.sampled_from(KINDS))
def test_every_spelling_has_one_answer(random, kind):
    function, variables, direction, _ = draw(random, kind)
    _check(random, function, variables, direction)


@settings(max_examples=6)
@given(st.randoms(use_true_random=True))
def test_so_has_a_function_that_is_symmetric_up_to_signs(random):
    _check(random, symmetric_up_to_signs(random), list("wxyz"), [1, 1, 1, 1])


@pytest.mark.parametrize(
    "other", ["(1+10^-25)/(1-x-y)", "1/(1-x-y-x*y/10^25)", "1/(1+x-y)", "(1+(x-y)^2)/(1-x-y)", "x"]
)
def test_the_comparison_sees_a_difference(other):
    ours, theirs = (diagnum.asymptotics(f, None, "x,y", digits=30, terms=2) for f in ("1/(1-x-y)", other))
    assert differences(ours, theirs)
