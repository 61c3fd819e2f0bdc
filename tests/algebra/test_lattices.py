from fractions import Fraction
from itertools import combinations, product

from flint import fmpq_mat, fmpz_mat
from hypothesis import assume, given
from hypothesis import strategies as st

from diagnum.algebra.cones import supporting_weights
from diagnum.algebra.lattices import Congruences, sparse

pairs = st.tuples(st.integers(-3, 3), st.integers(-3, 3))
triples = st.tuples(*[st.integers(0, 3)] * 3)


def _dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


@given(st.lists(st.tuples(pairs, st.integers(0, 1)), min_size=2, max_size=4))
def test_solutions_are_those_found_by_trying_every_angle(conditions):
    system = Congruences(2, [(sparse(vector), half) for vector, half in conditions])
    assert system.is_finite == (fmpz_mat([list(vector) for vector, _ in conditions]).rank() == 2)
    assume(system.is_finite)
    grid = [Fraction(k, 2 * system.size) for k in range(2 * system.size)]
    expected = {a for a in product(grid, grid) if all((_dot(v, a) - Fraction(h, 2)) % 1 == 0 for v, h in conditions)}
    assert sorted(system.solutions()) == sorted(expected)


@given(st.lists(pairs, min_size=2, max_size=3), pairs)
def test_solutions_modulo_a_finer_lattice_meet_each_orbit_once(vectors, extra):
    coarse, fine = (Congruences.fixing(2, map(sparse, rows)) for rows in (vectors, [*vectors, extra]))
    assume(coarse.is_finite)
    spread = [
        tuple((a + b) % 1 for a, b in zip(x, g, strict=True)) for x in coarse.solutions(fine) for g in fine.solutions()
    ]
    assert sorted(spread) == sorted(coarse.solutions())


def test_order_and_residues():
    even_sums = Congruences.fixing(2, [{0: 1, 1: 1}, {0: 2}])
    assert (even_sums.size, even_sums.order_of({0: 1}), even_sums.order_of({0: 3, 1: 1})) == (2, 2, 1)
    assert even_sums.residue({0: 5}) == even_sums.residue({1: -1}) != even_sums.residue({})


@given(st.lists(triples, min_size=3, max_size=7), st.tuples(*[st.integers(1, 3)] * 3))
def test_a_direction_is_interior_exactly_when_no_weights_cut_it_off(exponents, direction):
    assume(fmpz_mat([list(e) for e in exponents]).rank() == 3)
    weights = supporting_weights(exponents, direction)
    if weights is not None:
        assert any(weights) and _dot(weights, direction) <= 0 and all(_dot(weights, e) >= 0 for e in exponents)
        return
    # Interior: the direction is strictly on the inner side of every plane through two rays that supports the cone.
    for first, second in combinations(exponents, 2):
        sides = [fmpq_mat([list(first), list(second), list(e)]).det() for e in [direction, *exponents]]
        for sign in (1, -1):
            if any(sides) and all(sign * side >= 0 for side in sides[1:]):
                assert sign * sides[0] > 0
