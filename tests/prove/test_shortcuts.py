"""Each shortcut of the common path, against the general way."""

from fractions import Fraction
from itertools import product
from math import comb
from random import Random

import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import graph

import diagnum
from diagnum.algebra.derivatives import gradient, hessian
from diagnum.algebra.graph import add, constant, monomial, multiply
from diagnum.algebra.lattices import Congruences, sparse
from diagnum.algebra.origin import divides_by_negative_powers
from diagnum.algebra.polynomials import expand, ring
from diagnum.algebra.tape import tape_of
from diagnum.critical.certify.krawczyk import certify
from diagnum.critical.expand import contributions
from diagnum.critical.expand.saddle import Saddle
from diagnum.critical.prove import division, forms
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


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("order", [1, 2])
def test_a_cancelled_half_turn_keeps_its_later_orders(sign, order):
    # The point is (1/√2, 1/√2), where 2xy = 1.
    answer = diagnum.asymptotics(f"(1+({2 * sign})*x*y)/(1-x^2-y^2)^{order}", terms=3)
    leading = [term for term in answer.terms if term.power == answer.terms[0].power]
    assert [complex(term.base) for term in leading] == [pytest.approx(2 * sign)]
    for n in (400, 401):
        exact = (2 * sign) ** (n % 2) * comb(n - n % 2, n // 2) * (n - n % 2 + 1) ** (order - 1)
        found = sum(complex(t.coefficient) * complex(t.base) ** n * n ** float(t.power) for t in answer.terms)
        assert found == pytest.approx(exact, rel=1e-7)


@settings(max_examples=100)
@given(st.lists(graphs(-1, [1, 2, -1]), min_size=1, max_size=3), st.integers(-3, -1), st.sets(st.integers(0, 1)))
def test_the_sweeps_through_nested_quotients(parts, power, columns):
    node = parts[0]
    for part in parts[1:]:
        node = add([(multiply([(part, 1), (add([(node, 1)], 1), power)]), fmpq(2, 3)), (node, 1)])
    point, tape = [fmpq(2, 3), fmpq(5, 7)], tape_of(node)
    _, slopes, rows = hessian(tape, point)
    assert gradient(tape, point)[1] == slopes
    # Exact differences, with an error of the order of the step. They use the tape's values and no sweep.
    step = fmpq(1, 2**200)

    def slope(function, i):
        return lambda at: (function([z * (1 + step * (k == i)) for k, z in enumerate(at)]) - function(at)) / step

    def agree(left, right):
        return abs(left - right) < (1 + abs(right)) / 2**100

    for i, j in product(range(2), repeat=2):
        assert agree(slopes[i], slope(tape.value, i)(point))
        assert agree(rows[i].get(j, 0), slope(slope(tape.value, i), j)(point))
    assert hessian(tape, point, columns)[2] == [{j: row[j] for j in row if j in columns} for row in rows]


def test_an_enclosure_holds_the_point_whatever_was_asked_before():
    random = Random(3)
    for _ in range(10):
        a, b, c = (random.randint(1, 9) for _ in range(3))
        with working_precision(4000):
            root = 1 / (1 + (1 + arb(c) / (a * b)).sqrt())  # ax = by there
            point = [root / a, root / b]
            true = [*point, 1 / (root + c * point[0] * point[1])]
        certificate = certify([graph(f"1-{a}*x-{b}*y-{c}*x*y")], (1, 1), [float(entry.log()) for entry in point])
        for bits in random.choices([30, 64, 64, 200, 200, 1500], k=12):
            with working_precision(bits):
                balls = certificate.coordinates() + certificate.multipliers()
                certificate.coordinates().clear()  # the caller's list is its own
            assert all(ball.contains(entry) for ball, entry in zip(balls, true, strict=True))
            assert min(ball.rel_accuracy_bits() for ball in balls) > bits - 8


def divided_term_by_term(dividend, divisor):
    quotient = dividend * 0
    for _ in range(division._MOST_ROUNDS):
        terms = (dividend - divisor * quotient).to_dict()
        if all(weight > 0 for weight in terms.values()):
            return quotient, dividend - divisor * quotient
        lowest = {pair: weight for pair, weight in terms.items() if sum(pair) == min(map(sum, terms))}
        if any(weight < 0 for weight in lowest.values()):
            return None
        quotient += ring(2).from_dict(lowest)
    return None


def test_the_division_rounds_judge_signs_as_a_plain_division_does():
    random, outcomes = Random(4), []

    def polynomial(count, weights):
        exponents = random.sample([pair for pair in product(range(3), repeat=2) if any(pair)], count)
        return ring(2).from_dict({pair: random.choice(weights) for pair in exponents})

    for _ in range(300):
        divisor, weights = 1 - polynomial(2, [1, 2, fmpq(1, 2)]), [1, 3, fmpq(1, 3), fmpq(-1, 10**30)]
        dividend = divisor * polynomial(random.randint(0, 2), weights) + polynomial(random.randint(0, 3), weights)
        found = division._nonnegative_division(dividend, divisor)
        assert found == divided_term_by_term(dividend, divisor)
        outcomes.append(found and not found[0].is_zero())
    assert min(outcomes.count(outcome) for outcome in (None, False, True)) > 20


def test_trivial_lattices_give_the_answers_of_the_enumeration(monkeypatch):
    def summary(text, direction):
        answer = diagnum.asymptotics(text, direction, terms=2)
        terms = [(term.power, complex(term.base), complex(term.coefficient)) for term in answer.terms]
        return answer.status, len(answer.points), terms

    random, questions = Random(5), []
    for _ in range(25):
        signs, powers = random.choices("--+", k=2), random.choices([1, 1, 2, 3], k=2)
        below = f"1{signs[0]}x^{powers[0]}{signs[1]}2*y^{powers[1]}" + random.choice(["", "-x*y"]) * ("+" not in signs)
        questions.append((f"(1+x+3*x*y)/({below})", (random.randint(1, 3), random.randint(1, 3))))
    quick = [summary(*question) for question in questions]
    assert 5 < sum(count == 1 for _, count, _ in quick) < 20
    monkeypatch.setattr(Congruences, "is_trivial", False)
    assert quick == [summary(*question) for question in questions]
