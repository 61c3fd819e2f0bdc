"""The whole job through each solver."""

import pytest
from critical_systems import require
from oracle import checked

from diagnum import Refusal, asymptotics
from diagnum.critical.find import candidates
from diagnum.critical.find.solvers import phcpy
from diagnum.critical.find.solvers.proposals import Proposals

CONJUGATE_PAIR = "1/(1-y*(1+x-x^2))"


def _spy(monkeypatch, silenced=()):
    """Record which solvers are asked. The silenced ones find nothing."""
    asked, real = [], candidates.propose

    def propose(polynomial, direction, solver, *rest):
        asked.append(solver)
        return Proposals() if solver in silenced else real(polynomial, direction, solver, *rest)

    monkeypatch.setattr(candidates, "propose", propose)
    return asked


@pytest.mark.parametrize("solver", ["numpy", "phcpy", "groebner"])
@pytest.mark.parametrize("function", ["1/(1-x-y-x*y)", CONJUGATE_PAIR, "1/((1-2*x-y)*(1-x-2*y))", "1/(1-x+3*x^2)"])
def test_a_named_solver_is_the_only_one_asked(function, solver, monkeypatch):
    require(solver)
    asked = _spy(monkeypatch)
    assert checked(function, solver=solver).status == "proved" and set(asked) == {solver}


@pytest.mark.parametrize("function", ["1/(1-x-y-x*y)", "1/(1-x-x^2)"])
def test_a_named_solver_that_finds_nothing_gives_no_answer(function, monkeypatch):
    _spy(monkeypatch, silenced=["numpy", "groebner"])
    with pytest.raises(Refusal):
        asymptotics(function, solver="numpy")


def test_auto_turns_to_phcpy_when_the_tracker_finds_nothing(monkeypatch):
    require("phcpy")
    asked = _spy(monkeypatch, silenced=["newton", "numpy"])
    assert checked(CONJUGATE_PAIR, method="points").status == "proved" and asked == ["newton", "numpy", "phcpy"]


def test_a_missing_phcpy_matters_only_when_it_is_named(monkeypatch):
    monkeypatch.setattr(phcpy, "interpreter", lambda: None)
    for solver, reason in [("phcpy", "solver-missing"), ("auto", "critical-point-at-infinity")]:
        with pytest.raises(Refusal) as caught:
            asymptotics("1/(2+y-x*(1+y)^2)", solver=solver, method="points")
        assert caught.value.reason == reason
