import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import anchor_near, diagonal, graph

from diagnum.algebra.graph import add, monomial, multiply, variable
from diagnum.algebra.lattices import Congruences, sparse
from diagnum.algebra.polynomials import expand, exponents_of
from diagnum.critical.prove.forms import positive_form
from diagnum.critical.prove.positivity import SignReader
from diagnum.critical.prove.triangle import prove_positive

monomials = st.tuples(st.integers(0, 2), st.integers(0, 2)).map(lambda pair: monomial(enumerate(pair)))
mostly_positive = st.recursive(
    monomials,
    lambda inner: (
        st.builds(
            add,
            st.lists(st.tuples(inner, st.sampled_from([1, 1, 1, 2, -1])), min_size=1, max_size=3),
            st.sampled_from([0, 1, 1, -1]),
        )
        | st.lists(st.tuples(inner, st.integers(1, 4)), min_size=1, max_size=3).map(multiply)
    ),
    max_leaves=8,
)


@settings(max_examples=250)
@given(mostly_positive, st.lists(monomials, max_size=2))
def test_signs_and_lattices_match_the_expansion(node, removed):
    node = add([(node, 1), *((term, -1) for term in removed)])
    if seen := SignReader().read(node):
        expanded = expand(node, 2).numerator
        assert all(seen.sign * coefficient > 0 for coefficient in expanded.coeffs())
        assert len(expanded) >= seen.least_terms
        claimed, true = (
            Congruences.fixing(2, seen.lattice()),
            Congruences.fixing(2, map(sparse, exponents_of(expanded))),
        )
        assert not any(map(claimed.residue, true.basis())) and not any(map(true.residue, claimed.basis()))


def _long_product(count):
    return multiply((add([(variable(i), 1)], 1), 1) for i in range(count))


def test_only_monomials_that_are_there_can_be_taken_away():
    product, everything = _long_product(40), monomial((i, 1) for i in range(40))
    assert SignReader().read(add([(product, 1), (everything, -1)], -1)).sign == 1
    assert SignReader().read(add([(product, 1), (everything, -2)], -1)) is None
    assert SignReader().read(add([(product, 1), (monomial([(0, 2)]), -1)])) is None
    assert SignReader().read(add([(product, 1)], -2)) is None


@pytest.mark.parametrize(
    ("text", "contacts"),
    [
        ("1-x-y", 1),
        ("1-x^2-y^3", 6),
        ("1+x^2+y", 2),
        ("1-x/(1-x)-y/(1-y)", 1),
        ("(1-x)*(1-y)-x^2*y^2", 1),
        ("1-2*x-2*y+3*x*y", 1),
        ("1+2*x-2*y-3*x*y", 1),
        ("1-y*((1+x)^2-1-2*x)-x^2", 2),  # taking monomials away leaves a smaller lattice
    ],
)
def test_forms_that_exist(text, contacts):
    contact = positive_form(graph(text), 2).contact
    assert contact.solvable and contact.size == contacts


@pytest.mark.parametrize("text", ["1-x-y+2*x*y", "1-y*(1+x-x^2)", "1-x/(1+x+x^2)-y", "1-x+x^2-y"])
def test_mixed_signs_get_no_form_that_claims_a_contact(text):
    form = positive_form(graph(text), 2)
    assert form is None or not form.contact.solvable


def test_a_radius_beyond_an_inner_pole_is_not_clear():
    form = positive_form(graph("1-y-x/(1-x)"), 2)
    assert form.is_clear([arb(0.1), arb(0.1)])
    assert not form.is_clear([arb(2), arb(0.1)])  # there 1 - P is positive again, but the series diverges


def test_the_outer_of_two_positive_critical_points_is_rejected():
    function = diagonal("1/((1-x)*(1-y)-x*y/4)")
    (form,) = forms = [positive_form(factor, 2) for factor in function.factors]
    assert prove_positive(function, forms, [0], anchor_near([form.surface], [1, 1], [2 / 3, 2 / 3])) is not None
    assert prove_positive(function, forms, [0], anchor_near([form.surface], [1, 1], [2, 2])) is None


def test_a_point_behind_another_factor_or_outside_the_cone_is_rejected():
    function = diagonal("1/((1-x/3-2*y/3)*(1-2*x/3-y/3))", (3, 1))
    forms = [positive_form(factor, 2) for factor in function.factors]
    surfaces = [form.surface for form in forms]
    assert prove_positive(function, forms, [0, 1], anchor_near(surfaces, [3, 1], [1, 1])) is None
    verdicts = [prove_positive(function, forms, [j], anchor_near([surfaces[j]], [3, 1], [1.5, 0.5])) for j in (0, 1)]
    assert sum(verdict is not None for verdict in verdicts) == 1
