import json
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest
from critical_systems import dense, require
from flint import acb, arb, fmpq

import diagnum
from diagnum.cli.main import main
from diagnum.errors import Reason, Refusal
from diagnum.numbers.precision import working_precision
from diagnum.studies.census import strata

ZIGZAG = "(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)"


def holds(point, *values):
    with working_precision(300):
        return all(ball.overlaps(acb(value)) for ball, value in zip(point.coordinates, values, strict=True))


@pytest.mark.parametrize("solver", ["auto", "numpy", "phcpy", "groebner"])
@pytest.mark.parametrize(("function", "count"), [(ZIGZAG, 4), ("1/(1-x-y-x*y)", 2)])
def test_the_papers_lists_are_complete(solver, function, count):
    require(solver)
    found = diagnum.points(function, solver=solver)
    assert found.complete
    assert [point.contributes for point in found.points] == [True] + [False] * (count - 1)


def test_a_dense_quartic_has_64():
    found = diagnum.points(f"1/({dense(3, 4)})", (2, 3, 4), timeout=4)
    assert (len(found.points), found.complete) == (64, True)


@pytest.mark.parametrize("solver", ["numpy", "groebner"])
@pytest.mark.parametrize("digits", [15, 60, 1000])
def test_the_digits_asked_for(solver, digits):
    found = diagnum.points("1/(1-x-y-x*y)", digits=digits, solver=solver)
    with working_precision(4000):
        for point, root in zip(found.points, [arb(2).sqrt() - 1, -arb(2).sqrt() - 1], strict=True):
            assert all(x.overlaps(acb(root)) and x.rad() < arb(10) ** -digits for x in point.coordinates)
            assert point.growth.overlaps(1 / root**2)


def test_a_singular_point_is_listed_although_the_analysis_refuses():
    found = diagnum.points("1/(1-x-y-z+4*x*y*z)")
    cone, other = found.points
    assert found.complete
    assert holds(cone, 0.5, 0.5, 0.5) and not cone.regular
    assert holds(other, -1, -1, -1) and other.regular
    assert (found.analysis, cone.contributes, other.contributes) == ("refused", None, None)


def test_every_stratum_is_searched():
    found = diagnum.points("1/((1-2*x-y)^2*(1-x-2*y))")
    assert found.complete
    assert [(p.factors, p.contributes) for p in found.points] == [((0, 1), True), ((0,), False), ((1,), False)]
    assert holds(found.points[0], fmpq(1, 3), fmpq(1, 3))


def test_all_points_of_a_period_contribute():
    assert [point.contributes for point in diagnum.points("1/(1-x^2-y^2)").points] == [True] * 4


def test_a_product_of_functions_of_separate_variables():
    found = diagnum.points("1/((1-x-x^2)*(1-2*y))")
    assert found.complete
    assert [point.contributes for point in found.points] == [True, False]


def test_common_factors_are_cancelled():
    assert len(diagnum.points("(1-3*x-y)/((1-x-y)*(1-3*x-y))").points) == 1


def test_a_curve_of_critical_points_is_never_called_complete():
    found = diagnum.points("1/(1-x*y)")
    assert not found.complete
    assert "infinitely many" in found.completeness[0]


def test_points_that_doubles_cannot_separate():
    found = diagnum.points("1/((1-x)^2-2*x^3/10^60)")
    assert (len(found.points), found.complete) == (3, True)
    assert all(point.regular for point in found.points)


def test_a_solvers_word_is_not_taken(monkeypatch):
    honest = strata.propose

    def forgetful(*arguments):
        found = honest(*arguments)
        return replace(found, points=found.points[-1:] * 4, volume=1, dimension=0, count=1, proved=False)

    def stalled(*_):
        raise Refusal(Reason.OUT_OF_TIME, "stalled")

    monkeypatch.setattr(strata, "propose", forgetful)
    mended = diagnum.points(ZIGZAG)
    assert (len(mended.points), mended.complete) == (4, True)
    monkeypatch.setattr(strata, "solve_exactly", stalled)
    found = diagnum.points(ZIGZAG)
    assert not found.complete
    assert [point.contributes for point in found.points] == [True, False]  # the analysis supplies the first


def test_results_pickle():
    found = diagnum.points(ZIGZAG)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_the_command():
    command = [sys.executable, "-m", "diagnum", "points", "1/(1-x-y)", "--direction", "1,3", "--json"]
    data = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=60).stdout)
    assert (data["format"], data["complete"]) == (1, True)
    assert [[float(x["re"]) for x in point["coordinates"]] for point in data["points"]] == [[0.25, 0.75]]


@pytest.mark.parametrize(
    ("function", "contributing"),
    [
        ("1/((1-x)*(1-y)) + 1/((1+x)*(1+y))", {(1, 1), (-1, -1)}),
        ("2*(1+x*y)/((1-x^2)*(1-y^2))", {(1, 1), (-1, -1)}),
        ("1/((1-x)^2*(1+y)) + 1/((1+x)*(1-y)^3)", {(1, -1), (-1, 1)}),
        ("1/((1-x)*(1-y)) + 1/((1+x^2)*(1+y))", {(1, 1), (1j, -1), (-1j, -1)}),
        ("(2+x*y)/((1-x^2)*(1-y^2))", {(1, 1), (-1, -1), (1, -1), (-1, 1)}),
        ("1/((1-x)*(1-y)*(1-z)) + 1/((1+x)*(1+y)*(1+z))", {(1, 1, 1), (-1, -1, -1)}),
    ],
)
def test_a_crossing_that_no_summand_has_does_not_contribute(function, contributing):
    for point in diagnum.points(function).points:
        assert point.contributes is any(holds(point, *values) for values in contributing)


def test_a_numerator_that_only_lowers_the_order_does_not_cancel():
    # At (1, 1) the numerator vanishes, but the poles are double, and f[n, 2n] grows like n.
    assert [point.contributes for point in diagnum.points("(1 - 2*x + x*y)/((1-x)^2*(1-y)^2)", (1, 2)).points] == [True]


def test_other_functions_are_plainly_refused(tmp_path):
    assert main(["points", "1/(1-y*exp(x))", "--plot", str(tmp_path / "points.svg")]) == 3
    with pytest.raises(Refusal, match="rational") as refusal:
        diagnum.points("1/(1-y*exp(x))", timeout=60)
    assert refusal.value.reason == "not-applicable"


def test_a_share_that_a_symmetry_lends_to_a_point_is_not_its_own():
    """The first fraction changes sign with a swap of x and y, so its diagonal is 0."""
    points = diagnum.points("(x-y)/(1-x-y) + 1/(1-x/2-2*y)").points
    assert [point.contributes for point in points if holds(point, 1, fmpq(1, 4))] == [True]
    assert [point.contributes for point in points if holds(point, fmpq(1, 2), fmpq(1, 2))] in ([None], [False])
