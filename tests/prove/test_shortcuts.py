"""Each shortcut of the common path, against the general way."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import graph

import diagnum
from diagnum.algebra.derivatives import hessian
from diagnum.algebra.graph import add, constant, monomial, multiply
from diagnum.algebra.lattices import Congruences, sparse
from diagnum.algebra.origin import divides_by_negative_powers
from diagnum.algebra.polynomials import expand
from diagnum.algebra.tape import tape_of
from diagnum.critical.expand import contributions
from diagnum.critical.expand.saddle import Saddle
from diagnum.critical.prove import forms
from diagnum.critical.prove.positivity import SignReader
from diagnum.numbers.precision import working_precision
from diagnum.reading.sequences.laurent import _laurent_guards

pairs = st.tuples(st.integers(0, 4), st.integers(0, 4)).filter(any)


def graphs(least_exponent, powers):
    entries = st.integers(least_exponent, 2)
    return st.recursive(
        st.tuples(entries, entries).filter(any).map(lambda pair: monomial(enumerate(pair))),
        lambda inner: (
            st.builds(add, st.lists(st.tuples(inner, st.integers(1, 3)), min_size=1, max_size=3), st.integers(0, 2))
            | st.lists(st.tuples(inner, st.sampled_from(powers)), min_size=1, max_size=3).map(multiply)
        ),
        max_leaves=6,
    )


@settings(max_examples=150)
@given(st.dictionaries(pairs, st.sampled_from([-1, -2, -3, 1]), min_size=1, max_size=4), st.sets(st.integers(0, 1)))
def test_an_expanded_polynomial_has_the_form_that_its_graph_shows(terms, flips):
    surface = add([(monomial(enumerate(pair)), weight) for pair, weight in terms.items()], 1)
    quick = forms._form_as_it_stands(surface, 2, SignReader(), flips)
    slow = forms._checked_form(surface, constant(1), surface, 2, SignReader(), flips)
    assert (quick is None) == (slow is None) == (1 in terms.values())
    if quick:
        assert (quick.level, quick.guards, quick.description) == (slow.level, slow.guards, slow.description)
        assert quick.contact.pivots == slow.contact.pivots
        if quick.contact.is_finite:
            assert set(quick.contact.solutions()) == set(slow.contact.solutions())


@settings(max_examples=150)
@given(st.lists(st.tuples(st.tuples(st.integers(-1, 2), st.integers(-1, 2)), st.sampled_from([0, 0, 1])), max_size=5))
def test_congruences_have_the_solutions_that_a_search_finds(conditions):
    conditions = [((2, 0), 0), ((0, 2), 0), *conditions]
    halves = product([Fraction(0), Fraction(1, 2)], repeat=2)
    true = {(s, t) for s, t in halves if all((a * s + b * t - Fraction(h, 2)) % 1 == 0 for (a, b), h in conditions)}
    system = Congruences(2, [(sparse(vector), h) for vector, h in conditions])
    assert set(system.solutions()) == true
    assert system.is_trivial == (true == {(0, 0)})


@settings(max_examples=100)
@given(graphs(0, [1, 2, 3]), graphs(0, [1, 2]))
def test_the_hessian_obeys_the_quotient_rule(above, below):
    point, below = [fmpq(2, 3), fmpq(5, 7)], add([(below, 1)], 1)
    top, bottom = (expand(node, 2).numerator for node in (above, below))

    def derived(i, top, bottom):
        return (top.derivative(i) * bottom - top * bottom.derivative(i)) * top.context().gen(i), bottom**2

    def at_the_point(top, bottom):
        return top(*point) / bottom(*point)

    _, slopes, rows = hessian(tape_of(multiply([(above, 1), (below, -1)])), point)
    for i, j in product(range(2), repeat=2):
        assert slopes[i] == at_the_point(*derived(i, top, bottom))
        assert rows[i].get(j, 0) == at_the_point(*derived(j, *derived(i, top, bottom)))


@settings(max_examples=150)
@given(graphs(-1, [1, 2, -1]))
def test_divisors_with_negative_powers(node):
    assert divides_by_negative_powers(node) == bool(_laurent_guards(node))


@pytest.mark.parametrize("count", [1, 2])
def test_the_bordered_determinant_is_that_on_the_tangent_space(count):
    random = Random(count)
    for _ in range(20):
        terms = ["x", "y", "z", "x*y", "y*z^2", "x^2*z"]
        texts = ["1" + "".join(f"-{random.randint(1, 99)}*{term}" for term in terms) for _ in range(count)]
        factors, point = [graph(text, "x,y,z") for text in texts], [random.randint(1, 99) / 64 for _ in range(3)]
        with working_precision(100):
            real, general = (Saddle(list(map(ball, point)), factors, (1, 2, 3)) for ball in (arb, acb))
            assert general.determinant.overlaps(acb(real.determinant))
            assert real.determinant.rel_accuracy_bits() > 60


def test_a_half_turn_cancels_only_where_exact_terms_do(monkeypatch):
    random, turns, cancelled_turn = Random(2), [], contributions.cancelled_turn

    def recorded(*arguments):
        turns.append(cancelled_turn(*arguments))
        return turns[-1]

    def terms(text, way):
        monkeypatch.setattr(contributions, "cancelled_turn", way)
        return [
            (term.power, complex(term.base), complex(term.coefficient))
            for term in diagnum.asymptotics(text, terms=2).terms
        ]

    for sign, error in product("+-", ["0", "0", "0", "1/10^40"]):
        # The point is (1/(2a), 1/(2b)), where 4ab·xy = 1.
        a, b = random.randint(1, 5), random.randint(1, 5)
        text = f"(1{sign}({4 * a * b}+{error})*x*y)/(1-{2 * a * a}*x^2-{2 * b * b}*y^2)"
        assert terms(text, recorded) == terms(text, lambda *_: None)
        assert turns[-1] == (None if error != "0" else int(sign == "+"))
