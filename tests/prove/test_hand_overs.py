"""A fact that is proved of one object is never used for another."""

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import anchor_near, diagonal, graph

import diagnum
from diagnum.critical.certify.anchors import Anchor
from diagnum.critical.certify.krawczyk import certify
from diagnum.critical.certify.symmetric import is_critical_on, symmetry_of
from diagnum.critical.expand.saddle import Saddle
from diagnum.critical.prove.denominator import CriticalPoint, TorusProver
from diagnum.critical.prove.forms import positive_form
from diagnum.critical.prove.triangle import prove_positive
from diagnum.errors import Reason


def _leading(answer, n):
    return answer.evaluate(n) / answer.growth**n * arb(n) ** 1.5


def test_symmetry_after_a_change_of_signs_is_not_that_of_the_factor():
    linear = "(1-(-w+x+y+z)/3)"
    answer = diagnum.asymptotics(f"1/({linear}*(1-w^2*x^2*y^2*z^2)-{linear}*(w^2+x^2+y^2+z^2))")
    assert abs(_leading(answer, 100) - arb("0.4220278985")) < 1e-9  # from exact coefficients


@settings(max_examples=12)
@given(st.lists(st.sampled_from("+-"), min_size=4, max_size=4), st.integers(3, 6), st.sampled_from(["", "-w*x*y*z"]))
def test_a_hidden_factor_changes_nothing(signs, scale, extra):
    linear = "(1-(" + "".join(sign + name for sign, name in zip(signs, "wxyz", strict=True)) + f")/{scale})"
    even, squares = "1-w^2*x^2*y^2*z^2" + extra, "w^2+x^2+y^2+z^2"
    hidden = diagnum.asymptotics(f"1/({linear}*({even})-{linear}*({squares}))")
    factored = diagnum.asymptotics(f"1/({linear}*({even}-({squares})))")
    assert all(abs(_leading(hidden, n) - _leading(factored, n)) < 1e-12 for n in (100, 101))


def test_a_saddle_ignores_the_symmetry_of_another_function():
    symmetry = symmetry_of(graph("1-x-y"), (1, 1))
    point = [arb(0.5), arb(0.5)]
    assert Saddle(point, [graph("1-x-y")], (1, 1), symmetry).is_symmetric
    assert not Saddle(point, [graph("1-x-y+(x-y)^2*x")], (1, 1), symmetry).is_symmetric


def test_provers_reject_a_certificate_about_something_else():
    function = diagonal("1/(1-x-y)")
    forms = [positive_form(factor, 2) for factor in function.factors]
    for anchor in (
        anchor_near([graph("1-2*x-2*y")], [1, 1], [0.25, 0.25]),
        anchor_near(function.factors, [1, 3], [0.25, 0.75]),
    ):
        assert prove_positive(function, forms, [0], anchor) is None
        assert not TorusProver(function, forms).prove([CriticalPoint((0,), anchor)]).proved


def test_a_root_on_the_line_is_critical_only_with_symmetry():
    anchor = Anchor(certify([graph("1-3*x", "x")], [2], [-1.1]), 2)
    assert is_critical_on(anchor, [graph("1-3*x/2-3*y/2")], (1, 1))
    assert not is_critical_on(anchor, [graph("1-x-2*y")], (1, 1))


@pytest.mark.parametrize(("inner", "small"), [("1-3*x", "x/10^30"), ("1-x-x^2", "x/10^60"), ("1-2*x", "x^2/10^25")])
def test_a_point_at_an_inner_pole_of_another_factor(inner, small):
    nested = diagnum.asymptotics(f"1/(({inner})*(1-{small}/(1-{small}/({inner}))))", digits=80)
    flat = diagnum.asymptotics(f"({inner}-{small})/(({inner})*({inner}-{small}-{small}*({inner})))", digits=80)
    assert nested.status == "proved" and nested.growth.overlaps(flat.growth)
    assert nested.terms[0].coefficient.overlaps(flat.terms[0].coefficient)


@pytest.mark.parametrize("method", ["auto", "points"])
def test_the_cause_that_a_proof_found_stands_for_a_function_too_large_to_expand(method):
    with pytest.raises(diagnum.Refusal) as caught:
        diagnum.asymptotics("1/((1-21*x_1)*(1-Sum_{i=1..20} x_i/(1-x_i)))", method=method)
    assert caught.value.reason is Reason.CONE_BOUNDARY
    assert 1 <= float(caught.value.growth_bound) / 21**20 < 1 + 1e-8  # the point has every x_i = 1/21
