"""The shortcuts to higher terms against Laplace's method in all the variables."""

import random

import pytest
from flint import arb
from shorthand import coefficient_of, holds

import diagnum
from diagnum.analysis.pipeline import investigate
from diagnum.critical.expand.laplace import Laplace
from diagnum.critical.expand.residues import residue_ratios
from diagnum.critical.expand.separated import separated_ratios
from diagnum.reading import read_problem
from diagnum.series.plans import leaves

pytestmark = pytest.mark.usefixtures("precise")


def _sites(text, direction):
    for part in leaves(investigate(read_problem(text, direction), method="points").plan):
        for site in part.sites:
            yield site, site.saddle(site.coordinates()), part.amplitudes(site)[0]


def _agree(left, right):
    return all(a.overlaps(b) and a.rad() < 1e-60 * (1 + abs(a)) for a, b in zip(left, right, strict=True))


def _function(draw):
    def each(sign, shapes):
        return "(" + sign.join(draw.choice(shapes).format(f"x{i}") for i in range(1, 8)) + ")"

    total = each("+", ["{0}", "2*{0}", "({0}+{0}^2)", "{0}/(1-{0})", "{0}/(1+{0})"])
    product = each("*", ["(1+{0})", "(1+{0})^2", "(1+{0}+{0}^3)", "1/(1-{0})"])
    below = draw.choice(
        [f"1-{total}", f"2-{product}", f"3-{product}-{total}", f"1-{total}-{total}^2", f"2-{product}-x1*x2"]
    )
    above = draw.choice(["1", "x1*x3^2", "1+x2", product, f"1+{total}" if total in below else "2", "1/(1+x4)"])
    return f"({above})/({below})^{draw.choice([1, 1, 2, 3])}"


@pytest.mark.parametrize("seed", range(14))
def test_random_sums_and_products(seed):
    draw = random.Random(seed)
    ((site, saddle, amplitude),) = _sites(_function(draw), [draw.randint(2, 4) for _ in range(7)])
    assert _agree(
        separated_ratios(saddle, site.orders, amplitude, 3), Laplace(saddle, site.orders, 3).ratios(amplitude)
    )


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/(1-t*(Product_{i=1..4} (1+x_i)-1))", (5, 2, 3, 4, 3)),  # t has no Gaussian of its own
        ("1/(1-t*Product_{i=1..4} (1+x_i))", (7, 2, 3, 4, 3)),
        ("1/((1-(3*a+b+c+d+e+f))*(1-(a+2*b+2*c+d+e+f)))", (5, 4, 4, 4, 4, 4)),
        ("(1-5*x1)*(1+x2)/(1-Sum_{i=1..5} x_i)", None),  # a factor of the numerator vanishes
        ("1/(1-w-x-y-z+w^2+x^2+y^2+z^2)", None),  # complex points
    ],
)
def test_special_shapes(function, direction):
    for site, saddle, amplitude in _sites(function, direction):
        found = separated_ratios(saddle, site.orders, amplitude, 3)
        assert _agree(found, Laplace(saddle, site.orders, 3).ratios(amplitude))


def test_variables_that_meet_in_pairs_do_not_separate():
    ((site, saddle, amplitude),) = _sites("1/(1-Sum_{i=1..6} x_i-Sum_{i=1..5} x_i*x_{i+1})", None)
    assert separated_ratios(saddle, site.orders, amplitude, 2) is None


def test_multinomials_in_many_variables_follow_stirling():
    lengths = range(1, 121)
    answer = diagnum.asymptotics("1/(1-Sum_{i=1..120} x_i)", lengths, terms=3, digits=30)
    first = (1 / arb(sum(lengths)) - sum(1 / arb(length) for length in lengths)) / 12
    leading = coefficient_of(answer, "-119/2")
    assert holds(coefficient_of(answer, "-121/2") / leading, first)
    assert holds(coefficient_of(answer, "-123/2") / leading, first**2 / 2)


@pytest.mark.parametrize("function", ["(2+x)/((1-x-x^2)^6*(1+x))", "1/((1+x+2*x^2)^6*(3-x))", "x/(1-x/(1-x^2))^7"])
def test_residues_in_one_variable(function):
    for site, saddle, amplitude in _sites(function, (3,)):
        (found,) = residue_ratios(saddle, site.orders[0], [amplitude], 6)
        assert _agree(found, Laplace(saddle, site.orders, 6).ratios(amplitude))


def test_a_numerator_of_many_fractions_is_the_same_as_written():
    total = "(Sum_{i=1..5} x_i/(1+i*x_i))"
    (part,) = leaves(investigate(read_problem(f"(2+{total})/(1-Sum_{{i=1..5}} 3*x_i)^2"), method="points").plan)
    (site,) = part.sites
    written, cleared = *part.amplitudes(site), site.amplitude(part.diagonal.numerator)
    assert written is not cleared and _agree(*site.ratios(site.saddle(site.coordinates()), [written, cleared], 2))
