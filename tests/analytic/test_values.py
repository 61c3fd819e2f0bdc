"""Balls, majorants, tails, signs and supports of random graphs, against exact series."""

from math import comb
from random import Random

import pytest
from analytic.random_graphs import coefficients, graph_of, small
from analytic.spelling import graph
from flint import acb, acb_poly, arb, fmpq

from diagnum.algebra.functions import term_at
from diagnum.algebra.lattices import Congruences, combine
from diagnum.analytic.origin import regular
from diagnum.analytic.prove.signs import Signs
from diagnum.analytic.symbolic.spellings import as_written, factored, peeled
from diagnum.analytic.symbolic.support import support_of
from diagnum.analytic.symbolic.taylor import coefficient
from diagnum.analytic.values.at_point import AtPoint, jets_at, taylor_of
from diagnum.analytic.values.functions import OutsideDomain
from diagnum.analytic.values.majorants import Majorant
from diagnum.numbers.precision import working_precision

COUNT = 48


def _series(seed, signs=(1, 1, -1)):
    node = graph_of(f"x^3+{small(Random(seed), 'x', 3, signs)}", "x")
    return node, coefficients(node, (1,), COUNT)


@pytest.mark.parametrize("seed", range(40))
def test_every_spelling_has_the_values_and_derivatives_of_the_series(seed):
    node, exact = _series(seed)
    with working_precision(100):
        x, polynomial = acb(1, 2) / 256, acb_poly(exact)
        wanted = [polynomial(x), polynomial.derivative()(x), polynomial.derivative().derivative()(x) / 2]
        for spelling in (node, as_written(node), factored(node), peeled(node, 2)):
            (jet,) = jets_at([spelling], [x], 2)
            slope, curve = jet.slopes.get(0, 0), jet.curves.get((0, 0), 0)
            for found in (taylor_of(spelling, 0, x, 3), [jet.value, slope / x, (curve - slope) / (2 * x * x)]):
                assert all(abs(ours - theirs) < 1e-20 for ours, theirs in zip(found, wanted, strict=True))
        assert [coefficient(node, [(0, n)]).constant for n in range(6)] == exact[:6]


@pytest.mark.parametrize("seed", range(40))
def test_a_majorant_is_above_the_series(seed):
    node, exact = _series(seed)
    bounded = 0
    for radius in (fmpq(1, 64), fmpq(1, 8), fmpq(1, 3), fmpq(3, 4)):
        try:
            spread = Majorant([arb(radius)]).disc(node).spread
        except OutsideDomain:
            continue
        bounded += 1
        assert not spread < sum(abs(c) * radius**n for n, c in enumerate(exact))
    assert bounded


def test_signs_witnesses_and_supports_agree_with_the_series():
    read = 0
    for seed in range(90):
        node, exact = _series(seed, (1, 1, 1, 1, -1))
        anchor, steps = support_of(node)
        lattice = Congruences.fixing(1, steps)
        assert not any(lattice.residue(combine({0: n}, anchor, -1)) for n, c in enumerate(exact) if c and n)
        if found := Signs().rest(node):
            read += 1
            assert all(c * found.sign >= 0 for c in exact)
            assert all(exact[n] for ((_, n),) in found.witnesses if n < COUNT)
    assert read > 25


@pytest.mark.parametrize(
    "text",
    [
        "exp(x)-1-x-x^2",
        "exp(x)-x^3/5",
        "cosh(x)-x^3",
        "(1-x)^(3/2)",
        "sqrt(cos(x))",
        "sin(x)^2/cos(x)",
        "exp(x)+exp(y)-exp(x+y)+x",
        "Sum((k-9)*x^k, k, 0)",
        "Sum((90-k)*x^k, k, 0)",
        "Product(1+(40-k)*x^k, k, 1)",
        "Product((1+x^k)^(1/k), k, 1)",
        "Root(A-1-x*A^3+x^2*A^4/9-x^3+x^3*A^5*9)",
    ],
)
def test_no_sign_is_read_where_coefficients_may_have_both(text):
    assert Signs().rest(graph(text)) is None


@pytest.mark.parametrize(
    ("text", "radius"),
    [
        ("Sum(k^3*x^k, k, 1)", "0.9"),
        ("Sum(k^(k-1)*x^k/factorial(k), k, 1)", "0.33"),
        ("Sum(factorial(2*k+1)/factorial(k)^2*x^k, k, 0)", "0.22"),
        ("Sum(x^k/(3^k-2^k-k), k, 2)", "2.5"),
        ("Sum(x^k/factorial(k+3), k, 0)", "9"),
        ("Sum(x^k*(1+x)^k, k, 1)", "0.55"),
        ("Sum(x^k*exp(k*x)/k^2, k, 1)", "0.5"),
        ("Sum(x^(k^2)/Product(1-x^j, j, 1, k)^2, k, 1)", "0.8"),
        ("Sum(k*sinh(x^k)+asin(x^k)-log(1-x^k), k, 1)", "0.9"),
        ("Sum(x^k/exp(k*x)/k^2, k, 1)", "0.1"),
        ("Sum(x^k/(1-x)^k, k, 1)", "0.4"),
        ("Sum(x^k*sin(k)+x^k*log(k+1), k, 1)", "0.7"),
        ("Product((1-x^k)^(-k), k, 1)", "0.7"),
        ("Product(1/sqrt(1-k*x^k), k, 1)", "0.68"),
    ],
)
def test_a_tail_is_above_its_terms_and_not_far_above(text, radius):
    node, majorant = graph(text), Majorant([arb(radius)])
    stop, bound = majorant.tails.cut(node, 10)
    with working_precision(128):
        at = AtPoint([acb(radius)])
        rest = sum(abs(at.ball(term_at(node, k)) - text.startswith("Product")) for k in range(stop, stop + 60))
    assert rest < bound < 1e5 * rest


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("Product(1/(1-x^k), k, 1)", "0.95", "1.0001"),
        ("Product(1/(1+2*x^k), k, 1)", "0.4999", "0.5001"),
        ("Product(1/(1-k*x^k), k, 1)", "0.693", "0.6934"),
        ("Sum(factorial(2*k)/factorial(k)^2*x^k, k, 0)", "0.24", "0.2501"),
        ("Sum(x^(k^2)/Product(1-x^j, j, 1, k), k, 0)", "0.8", "1.0001"),
        ("Sum(x^(k^2)/(1+5*x)^k, k, 1)", "0.15", "0.2001"),
        ("Root(A-1-x*A^3)", "0.148", "0.1482"),
        ("(1-sqrt(1-4*x))/x", "0.2499", "0.2501"),
        ("log(2-exp(x))", "0.6931", "0.6932"),
        ("atan(x)+asin(x/2)", "0.999", "1.001"),
    ],
)
def test_a_majorant_ends_where_the_domain_does(text, inside, outside):
    node = regular(graph(text))
    assert Majorant([arb(inside)]).disc(node).spread.is_finite()
    with pytest.raises(OutsideDomain):
        Majorant([arb(outside)]).disc(node)


@pytest.mark.parametrize(
    ("root", "meant"),
    [
        ("sqrt(Product(1+x^j, j, 3, k))", "Product(sqrt(1+x^j), j, 3, k)"),
        ("sqrt(exp(x^k+9*x^3))", "exp(x^k/2+9*x^3/2)"),
    ],
)
def test_a_root_in_a_late_term_stays_on_the_branch_of_the_origin(root, meant):
    # Under the root the argument passes π, in terms so small that only the tail's bound reads them.
    ours, theirs = (graph(f"Sum(x^k/10^12*{factor}, k, 1)") for factor in (root, meant))
    with working_precision(96):
        at = AtPoint([acb("0.93", "0.17")])
        assert abs(at.ball(ours) / at.ball(theirs) - 1) < 1e-9


def test_a_root_of_an_equation_has_the_derivatives_of_its_series():
    with working_precision(128):
        x = acb(1, -1) / 50
        ternary = acb_poly([fmpq(comb(3 * n, n), 2 * n + 1) for n in range(70)])
        found = taylor_of(graph("Root(A-1-x*A^3)"), 0, x, 3)
        wanted = [ternary(x), ternary.derivative()(x), ternary.derivative().derivative()(x) / 2]
        assert all(abs(ours - theirs) < 1e-30 for ours, theirs in zip(found, wanted, strict=True))


def test_the_polynomial_model_of_a_product_holds_its_values_across_a_ball():
    node, random = graph("Product(1-x^k, k, 1)"), Random(0)
    for _ in range(6):
        centre = acb(0, random.uniform(0.1, 3)).exp().mid() * fmpq(11, 16)
        with working_precision(56):
            (rough,) = jets_at([node], [centre + acb(arb(0, 2**-8), arb(0, 2**-8))], 2)
        with working_precision(100):
            (sharp,) = jets_at([node], [centre + acb(1, -1) / 257], 2)
        assert rough.value.contains(sharp.value) and rough.curves[0, 0].contains(sharp.curves[0, 0])
        assert rough.value.rad() < 0.2


def test_a_product_in_two_variables_has_the_derivatives_of_its_finite_part():
    with working_precision(64):
        point = [acb(1, 1) / 4, acb(2, -1)]
        whole, finite = jets_at([graph(f"Product(1+y*x^k, k, 1{end})") for end in ("", ", 90")], point, 2)
        assert all(whole.curves[key].overlaps(finite.curves[key]) for key in finite.curves)
        assert whole.curves[0, 1].rad() < 1e-12
