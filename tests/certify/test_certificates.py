import math
import threading

import pytest
from flint import acb, arb, ctx, fmpq, fmpq_poly
from hypothesis import assume, given
from hypothesis import strategies as st
from shorthand import graph, holds

import diagnum
from diagnum import Refusal
from diagnum.critical.certify.krawczyk import CriticalSystem, _krawczyk, certify
from diagnum.numbers.linear import is_positive_definite
from diagnum.numbers.precision import NeedsPrecision, with_enough_precision, working_precision
from diagnum.numbers.roots import has_no_root_in_unit_disc

DELANNOY = "1-x-y-x*y"


@pytest.mark.parametrize("bits", [64, 300, 5000])
def test_the_balls_hold_the_point_at_any_precision(bits):
    certificate = certify([graph(DELANNOY)], [1, 1], [math.log(0.4), math.log(0.43)])
    with working_precision(bits):
        point = certificate.coordinates()
    with working_precision(2 * bits):
        assert all(entry.contains(arb(2).sqrt() - 1) and entry.rel_accuracy_bits() > bits - 8 for entry in point)


def test_a_complex_point_and_a_crossing(precise):
    complex_point = certify([graph("1-y*(1+x-x^2)")], [1, 1], [1.57j, acb(0.4, -0.2).log()])
    assert not complex_point.is_real and holds(complex_point.coordinates()[1], 1 / acb(2, 1), 100)
    crossing = certify([graph("3-x-2*y"), graph("3-2*x-y")], [1, 1], [0.01, -0.02])
    assert crossing.is_real and all(holds(entry, 1, 100) for entry in crossing.coordinates())


@pytest.mark.parametrize(
    ("factors", "variables", "point"),
    [
        (["(1-2*x)^2"], "x", [0.5]),  # a double root
        (["1-x-y-z+4*x*y*z"], "x,y,z", [0.5] * 3),  # a cone point
        (["1-x*y"], "x,y", [1, 1]),  # a curve of critical points
        (["1-y*(1+x^3)+y*x*(3*x-5)/2+x*y/2"], "x,y", [1e9, 1e9]),  # far from any solution
        (["2-x-y", "1-x*y"], "x,y", [1, 1]),  # tangent factors
    ],
)
def test_what_is_not_a_regular_solution_is_rejected(factors, variables, point):
    nodes = [graph(text, variables) for text in factors]
    certificate = certify(nodes, [1] * len(point), [math.log(entry) for entry in point])
    assert certificate is None


def test_the_test_itself_rejects_a_box_that_misses_the_root_or_is_too_wide():
    system = CriticalSystem([graph(DELANNOY)], [1, 1], is_real=True)
    with working_precision(128):
        exact = [(arb(2).sqrt() - 1).mid()] * 2
        centre = [*exact, system.multipliers(exact)[0].mid()]
        assert _krawczyk(system, centre, arb(2) ** -40) is not None
        assert _krawczyk(system, centre, arb(0.5)) is None
        assert _krawczyk(system, [(centre[0] * (1 + 1e-9)).mid(), *centre[1:]], arb(2) ** -40) is None


def test_a_certificate_does_not_claim_another_solution(precise):
    certificate = certify([graph(DELANNOY)], [1, 1], [math.log(0.41)] * 2)
    assert certificate.isolates([arb(2).sqrt() - 1] * 2)
    assert not certificate.isolates([-arb(2).sqrt() - 1] * 2)


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=1, max_size=5))
def test_schur_cohn_on_polynomials_with_known_roots(roots):
    assume(all(a * a + b * b not in (0, 25) for a, b in roots))
    product = math.prod(fmpq_poly([fmpq(a * a + b * b, 25), fmpq(-2 * a, 5), 1]) for a, b in roots)
    with working_precision(500):
        try:
            verdict = has_no_root_in_unit_disc([arb(c) for c in product.coeffs()])
        except NeedsPrecision:
            verdict = False  # roots mirrored in the circle make a reflection coefficient exactly 1
    assert verdict == all(a * a + b * b > 25 for a, b in roots)


def test_a_root_on_the_circle_is_not_passed():
    assert not has_no_root_in_unit_disc([arb(1), arb(-1)])
    with pytest.raises(NeedsPrecision):
        has_no_root_in_unit_disc([arb(1), arb(1, 1e-20)])


def test_positive_definite_means_proved():
    assert is_positive_definite([[arb(2), arb(1)], [arb(1), arb(1)]])
    assert not is_positive_definite([[arb(1), arb(1)], [arb(1), arb(1)]])
    assert not is_positive_definite([[arb(1), arb(2)], [arb(2), arb(1)]])


def test_the_precision_loop_is_bounded_and_restores_the_precision():
    def never_enough():
        raise NeedsPrecision("finish")

    before = ctx.prec
    with pytest.raises(Refusal, match="not enough to finish"):
        with_enough_precision(never_enough, 50)
    assert ctx.prec == before


def test_threads_do_not_see_each_others_precision():
    seen = []

    def look(bits):
        for _ in range(200):
            with working_precision(bits):
                arb(2).sqrt()
                seen.append(ctx.prec == bits)

    threads = [threading.Thread(target=look, args=(bits,)) for bits in (70, 700, 7000)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert len(seen) == 600 and all(seen)


@pytest.mark.parametrize("zeros", [100, 400, 1000])
def test_a_point_that_only_very_slight_terms_keep_regular(zeros):
    """The diagonal of 1/(1 - x - y - cxy) is 1/√(1 - (2c + 4)t + c²t²)."""
    answer = diagnum.asymptotics(f"1/(1-x-y-10^{zeros}*x*y)", method="points", digits=30)
    with working_precision(8000):
        root = arb(1 + 10**zeros).sqrt()
        assert answer.status == "proved" and answer.growth.contains((root + 1) ** 2)
        assert answer.constant.contains((root + 1) / (2 * (arb.pi() * root).sqrt()))


@pytest.mark.parametrize(("linear", "mixed"), [(25, 70), (50, 200), (100, 300)])
def test_a_point_far_along_a_flat_valley(linear, mixed):
    """The growth of 1/(1 - ax - y - cxy) is (√a + √(a + c))², at a point where y = ax."""
    answer = diagnum.asymptotics(f"1/(1-10^{linear}*x-y-10^{mixed}*x*y)", method="points")
    with working_precision(8000):
        growth = (arb(10**linear).sqrt() + arb(10**linear + 10**mixed).sqrt()) ** 2
        assert answer.status == "proved" and answer.growth.contains(growth)
