import cmath

import numpy as np
import pytest
from flint import acb, arb, fmpq
from hypothesis import assume, given
from hypothesis import strategies as st
from shorthand import anchor_near, diagonal, polynomial

from diagnum import Refusal
from diagnum.algebra.polynomials import ring
from diagnum.critical.prove.contributors import Contributors
from diagnum.critical.prove.denominator import CriticalPoint, TorusProver
from diagnum.critical.prove.on_a_line import prove_symmetric
from diagnum.critical.prove.self_inversive import mirror_radii, prove_self_inversive
from diagnum.critical.prove.torus import ReducedPolynomial, check_torus
from diagnum.critical.prove.torus_cells import sweep_torus
from diagnum.critical.prove.torus_local import isolation_radius

pytestmark = pytest.mark.usefixtures("precise")


def _prover(text):
    function = diagonal(text)
    return TorusProver(function, [None] * len(function.factors))


def _proves(text, *points):
    prover = _prover(text)
    factors, direction = prover.diagonal.factors, prover.diagonal.direction
    anchors = [CriticalPoint((0,), anchor_near(factors[:1], direction, point)) for point in points]
    return isinstance(prover.prove(anchors), Contributors)


def test_only_the_minimal_of_two_positive_points_passes():
    assert _proves("1/((1-x-y)*(20-x-40*y)-1)", (0.548, 0.310))
    assert not _proves("1/((1-x-y)*(20-x-40*y)-1)", (9.997, 0.2527))


def test_a_point_with_a_zero_elsewhere_on_its_torus_fails():
    # x → -x nearly fixes the denominator. The mirror point is outside the torus for one sign, inside for the other.
    assert _proves("1/(1-x^2-y-x/10^6)", (0.577, 0.667))
    assert not _proves("1/(1-x^2-y+x/10^6)", (0.577, 0.667))


def test_a_near_tie_needs_both_points_and_keeps_the_higher():
    text, points = "1/(1-x^2-y+x/10^30)", [(0.577, 0.667), (-0.577, 0.667)]
    assert not _proves(text, points[1])
    prover = _prover(text)
    found = prover.prove([CriticalPoint((0,), anchor_near(prover.diagonal.factors, [1, 1], p)) for p in points])
    (orbit,) = found.orbits
    assert orbit.anchor.coordinates()[0] < 0 and "smaller by only" in found.notes[0]


def test_a_curve_of_zeros_on_the_torus_fails():
    assert not _proves("1/(1-x-y+2*x*y)", (0.5 + 0.5j, 0.5 + 0.5j))


def test_a_torus_free_of_zeros_in_the_wrong_component_fails():
    line = ReducedPolynomial(polynomial("1-x-y"))
    assert check_torus(line, [[arb(0.4), arb(0.5)]]).proved
    assert check_torus(line, [[arb(3), arb(0.5)]]).has_zero_inside
    assert not check_torus(ReducedPolynomial(polynomial("1+x-y")), [[arb(0.5), arb(0.5)]]).proved


@given(st.integers(-5, 5), st.integers(1, 5), st.integers(1, 4), st.integers(0, 3), st.sampled_from([3, 6, 9]))
def test_a_planted_zero_is_never_cleared(real, imaginary, power, shear, depth):
    # With m a monomial, (1 - m/z)(1 - m/z̄) vanishes on the torus exactly when |m| = |z|; 3 - y never does.
    x, y = ring(2).gens()
    size, m = real * real + imaginary * imaginary, x**power * y**shear
    planted = ReducedPolynomial((1 - m * fmpq(2 * real, size) + m * m / size) * (3 - y))
    radius = arb(size).root(2 * power)
    assert not check_torus(planted, [[radius, arb(1)]], most_work=10**6).proved
    assert not check_torus(planted, [[radius * (1 + 10.0**-depth), arb(1)]], most_work=10**6).proved
    assert check_torus(planted, [[radius * 0.9, arb(1)]]).proved


@given(st.lists(st.floats(-1, 1), min_size=4, max_size=4), st.floats(0.05, 0.45), st.floats(-0.5, 0.5))
def test_cells_never_clear_a_sum_made_to_vanish(free, first, second):
    exponents = np.array([[0, 0], [1, 0], [0, 1], [1, 1], [2, -1], [-1, 3]])
    phases = [acb(2 * (arb(first) * a + arb(second) * b)).exp_pi_i() for a, b in exponents.tolist()]
    rest = sum(phase * weight for phase, weight in zip(phases[2:], free, strict=True))
    assume(abs(rest) > 0.05)
    slope = -rest.imag / phases[1].imag
    weights = [-rest.real - slope * phases[1].real, slope, *free]
    assert not sweep_torus([acb(weight) / 8 for weight in weights], exponents, exponents * 1.0, [], 10**6).cleared


def test_the_local_ball_stops_short_of_the_next_zero_and_needs_a_minimum():
    # 1 - (x^6 + y)/2 has its next zero at an angle of 2π/6.
    exponents, inwards = np.array([[0.0, 0], [6, 0], [0, 1]]), [arb(-1e-12)] * 2
    assert 0 < isolation_radius([acb(1), acb(-0.5), acb(-0.5)], exponents, inwards) < cmath.pi / 3
    saddle = np.array([[0.0, 0], [0, 1], [1, 1], [2, 1]])
    assert isolation_radius([acb(1), acb(-1), acb(-1), acb(1)], saddle, inwards) is None


def test_grace_walsh_szego_needs_each_hypothesis():
    assert prove_symmetric(diagonal("1/(1-x-y-z+5*x*y*z)")) is not None
    assert prove_symmetric(diagonal("1/(1-x-y-z+5*x*y*z)", (1, 1, 2))) is None
    assert prove_symmetric(diagonal("1/(1-x-y-2*z+5*x*y*z)")) is None
    assert prove_symmetric(diagonal("1/(1-x-y+3*x^2+3*y^2)")) is None
    assert prove_symmetric(diagonal("1/(1-x-y+2*x*y)")) is None  # both roots on one circle
    with pytest.raises(Refusal, match="not smooth"):
        prove_symmetric(diagonal("1/(1-x-y-z+4*x*y*z)"))


def test_reflection_in_a_torus():
    assert all(radius.overlaps(arb(0.5).sqrt()) for radius in mirror_radii(polynomial("1-x-y+2*x*y")))
    assert mirror_radii(polynomial("1-x-y-x*y")) is None  # the radii would be imaginary
    assert mirror_radii(polynomial("1-x+x^2-y+x*y+2*x^2*y+y^2")) is None
    assert prove_self_inversive(_prover("1/(1-x-y+2*x*y)"), 0) is not None
    # These equal their reflections too, but have zeros inside: of their own, or of the other factor.
    assert prove_self_inversive(_prover("1/(1-x-y+x*y/2)"), 0) is None
    prover = _prover("1/((1-x-y+2*x*y)*(1-3*x))")
    assert all(prove_self_inversive(prover, index) is None for index in (0, 1))
