"""Each prover, with points and polydisks that it must reject."""

from cmath import log as complex_log
from math import log, pi, prod
from random import Random

import pytest
from analytic.spelling import graph
from flint import acb, arb, fmpz_poly

import diagnum
from diagnum.analytic.origin import regular
from diagnum.analytic.prove.contour import as_powers, is_a_pass
from diagnum.analytic.prove.domain import Domain
from diagnum.analytic.prove.points import angles_in, certify, orbit_of
from diagnum.analytic.prove.positive import prove_positive
from diagnum.analytic.prove.residues import are_all_poles, passable
from diagnum.analytic.prove.torus import prove_on_torus
from diagnum.analytic.symbolic.guards import canonical
from diagnum.analytic.symbolic.support import rotations_fixing
from diagnum.analytic.values.at_point import jets_at
from diagnum.numbers.precision import working_precision


@pytest.mark.parametrize(
    ("text", "edge"),
    [
        ("1/(2-exp(x))", log(2)),
        ("log(2-exp(x))", log(2)),
        ("sqrt(1+x+x^2)", 1),
        ("1/(1+x*exp(x))", abs(complex(-0.3181315052, 1.3372357014))),  # Lambert's W at -1
        ("tanh(x)", pi / 2),
        ("sec(x)", pi / 2),
        ("x/(exp(x)-1)", 2 * pi),
        ("atan(x)", 1),
        ("asin(x)", 1),
        ("1/(1+log(1+x))", 1 - 0.36787944117),
        ("1/(3/2-sqrt(1-x))", 1),  # the divisor's zero, at -5/4, is farther
        ("1/(5/4-sqrt(1-x))", 9 / 16),
        ("1/(1/2+sqrt(1-x))", 1),  # at 3/4 it vanishes only on the other sheet
        ("1/(1/2-sqrt(1-x))", 3 / 4),
        ("Product(1/(1+2*x^k), k, 1)", 1 / 2),
    ],
)
def test_a_disc_is_clear_up_to_the_singularity_and_no_further(text, edge):
    domain = Domain(1, regular(graph(text)))
    with working_precision(64):
        assert domain.is_clear([arb(edge * 0.999)])
        assert not domain.is_clear([arb(edge * 1.001)])


def test_an_inverse_sine_is_bounded_at_its_branch_points():
    def is_clear(text):
        return Domain(1, graph(text)).is_clear([arb(1)], but=[canonical(graph("1-x^2"))[0]])

    with working_precision(64):  # asin 1 is 1.5707…
        assert is_clear("1/(158/100+asin(x))") and is_clear("1/(158/100-asin(x))")
        assert not is_clear("1/(157/100+asin(x))") and not is_clear("1/(157/100-asin(x))")


def test_a_polydisk_that_a_zero_just_enters():
    domain = Domain(2, graph("log(2+exp(x)*y-sin(x*y))"))
    # There is a zero at x = 1 and e·y - sin y = -2, so y = -1.056…
    with working_precision(64):
        assert domain.is_clear([arb(1), arb(0.5)]) and not domain.is_clear([arb(1), arb(1.057)])


def _sites(guard, direction, point):
    unit = canonical(regular(graph(guard)))[0]
    found = certify([unit], direction, [complex_log(entry) for entry in point])
    return orbit_of(found, [unit], angles_in(rotations_fixing(len(direction), unit), None))


def _on_torus(text, guard, direction, *points):
    function = regular(graph(text))
    sites = [site for point in points for site in _sites(guard, direction, point)]
    return prove_on_torus(function, Domain(len(direction), function), sites, direction)


def test_the_torus_check_wants_every_nearest_zero_once():
    text, guard = "1/(cos(x)*(2-exp(x/3)))", "cos(x)"
    assert not _on_torus(text, guard, (1,), [1.57]).assumptions
    assert _on_torus(text, guard, (1,), [4.71]) is None
    assert _on_torus(text, guard, (1,), [1.57], [-1.57]) is None
    assert _on_torus("1/(cos(x)*(1+(2*x/pi)^2))", guard, (1,), [1.57]) is None


@pytest.mark.parametrize("other", ["1/({}+x)", "sqrt({}^2+x^2)", "log({}^2+x/9+x^2)", "Product(1/(1+x^k/{}), k, 1)"])
def test_a_singularity_just_inside_defeats_both_proofs_in_one_variable(other):
    for radius, is_minimal in (("(694/1000)", True), ("(693/1000)", False)):
        text = f"{other.format(radius)}/(2-exp(x))"
        function = regular(graph(text))
        domain = Domain(1, function)
        active = [guard for guard in domain.guards if not guard.node.is_rational]
        assert bool(prove_positive(function, domain, active, (1,), [arb(log(log(2)))])) is is_minimal
        assert bool(_on_torus(text, "2-exp(x)", (1,), [0.693])) is is_minimal


def test_a_positive_critical_point_that_is_not_minimal():
    assert _on_torus("1/(1-y*(cos(x)+x))", "1-y*(cos(x)+x)", (1, 1), [2.798, 0.5386]) is None
    assert _on_torus("1/(1-y*exp(x-x^2/99))", "1-y*exp(x-x^2/99)", (1, 1), [1.02, 0.364])


def test_a_zero_inside_that_the_torus_does_not_meet():
    assert _on_torus("1/((1-y*exp(x))*(1+5*x))", "1-y*exp(x)", (1, 1), [1, 0.368]) is None


def _circle(radius, saddle=None):
    vertices = [(acb(log(radius), (k + 0.5) * pi / 8 - pi), False) for k in range(16)]
    return vertices if saddle is None else [*vertices[:8], (saddle, True), *vertices[8:]]


@pytest.mark.parametrize(
    ("text", "is_proved"),
    [
        ("1/(1-y*exp(x))", True),
        ("sqrt(1+x*999/1000)/(1-y*exp(x))", True),
        ("sqrt(1+x*1001/1000)/(1-y*exp(x))", False),
        ("1/(1-y*exp(x+(x-1)^4/9))", True),
        ("1/(1-y*exp(x+(x-1)^4/7))", False),  # at -1 it is higher than at the saddle
    ],
)
def test_a_contour_must_be_highest_at_its_saddle_and_inside_the_domain(text, is_proved):
    domain = Domain(2, graph(text))
    assert is_a_pass(as_powers(domain, (1, 1)), domain, _circle(1, acb(0))) is is_proved


def test_no_pole_inside_a_contour_may_be_left_out():
    domain = Domain(2, graph("1/((1-y*exp(x))*(1+x-12*x^2))"))
    powers = as_powers(domain, (1, 1))
    (pole,) = passable(powers, domain)
    guards = [pole.node, powers.guard.node]
    points = [certify(guards, (1, 1), [complex_log(x), -x]) for x in (1 / 3, -1 / 4)]
    sites = [site for point in points for site in orbit_of(point, guards, [(0, 0)])]
    assert are_all_poles(powers, [pole], sites, _circle(1))
    assert not are_all_poles(powers, [pole], sites[:1], _circle(1))
    assert not are_all_poles(powers, [pole], sites[:1] * 2, _circle(1))
    assert not are_all_poles(powers, [pole], sites[:1], _circle(0.3))


@pytest.mark.parametrize(
    ("text", "growth", "power"),
    [
        ("exp(x)/(1/2+sqrt(1-x))", 1, "-3/2"),
        ("exp(x)/(1/2-sqrt(1-x))", 4 / 3, "0"),
        ("1/(1/2+sqrt(1-x-y))", 4, "-2"),
        ("1/(1/2-sqrt(1-x-y))", 64 / 9, "-1/2"),
        ("exp(x)/(1/2+sqrt(1+x+x^2))", 1, "-3/2"),
    ],
)
def test_a_divisor_that_vanishes_only_on_the_other_sheet_is_no_pole(text, growth, power):
    answer = diagnum.asymptotics(text, method="points")
    assert answer.status == "proved" and abs(answer.growth - growth) < 1e-12 and str(answer.terms[0].power) == power


@pytest.mark.parametrize("seed", range(12))
def test_the_slopes_of_a_product_are_those_of_its_factors(seed):
    """Against the derivatives of the whole base, at points of a box."""
    draw = Random(seed)
    factors = [f"(1{draw.choice('+-')}x^{k}/{draw.randint(2, 5)})^({draw.choice([-2, -1, 1, 3])})" for k in (1, 2, 5)]
    base = "*".join([str(draw.choice([-3, 2])), *factors, draw.choice(["exp(x)", "sqrt(1+x/3)", "x"])])
    powers = as_powers(Domain(2, graph(f"exp(x)/(1-y*{base.replace('-3*', '(-3)*', 1)})")), (3, 2))
    with working_precision(100):
        start = acb(draw.uniform(-1, -0.1), draw.uniform(0, 6))
        size, slope, curve = powers._derivatives(start.union(start + acb(1e-4, 1e-4)), 2)
        (jet,) = jets_at([powers.base], [(start + acb(3e-5, 8e-5)).exp()] * 2, 2)
        own = jet.slopes[0] / jet.value
        assert abs(jet.value) < size < abs(jet.value) * 1.1
        assert slope.contains(2 * own - 3) and curve.contains(2 * (jet.curves[0, 0] / jet.value - own * own))
        assert slope.rad() < 1


def test_a_path_through_many_passes_of_nearly_one_height():
    """The next saddles are lower by under 0.1% for each n, so exact terms can check only the growth."""
    answer = diagnum.asymptotics("[x^n] Product_{k=1..20}(1-x^k)^n")
    base, x = prod(fmpz_poly([1]) - fmpz_poly([1]).left_shift(k) for k in range(1, 21)), fmpz_poly([0, 1])
    saddles = [abs(base(root) / root) for root, _ in (x * base.derivative() - base).complex_roots() if abs(root) < 0.9]
    assert answer.status == "proved" and any(abs(height - answer.growth) < 1e-6 for height in saddles)
    largest = max(float(abs(base.pow_trunc(n, n + 1)[n]) / answer.growth**n) * n**0.5 for n in range(300, 310))
    assert 0.05 < largest < 2
