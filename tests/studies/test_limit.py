import pickle
from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb, factorial

import pytest
from flint import arb, fmpq

import diagnum
from diagnum.numbers.precision import working_precision


def table(numerator, denominator, size):
    """The coefficients of t^size as {k: count}, by the recurrence. Terms are {(power of t, power of u): number}."""
    rows = []
    for n in range(size + 1):
        row = Counter({k: c for (m, k), c in numerator.items() if m == n})
        for (m, shift), c in denominator.items():
            for k, count in rows[n - m].items() if 0 < m <= n else ():
                row[k + shift] -= c * count
        rows.append(row)
    return rows[-1]


def spelled(terms):
    return "(" + " + ".join(f"({c})*t^{m}*u^{k}" for (m, k), c in terms.items()) + ")"


def test_the_binomial_law_to_a_thousand_digits():
    law = diagnum.limit("1/(1 - t*(2 + u))", "t", digits=1000)
    assert (law.status, law.marks, law.lattice) == ("proved", ("u",), ((1, 0), (0, 1)))
    with working_precision(4000):
        expected = [arb(fmpq(1, 3)), arb(fmpq(2, 9)), 3 / (4 * arb.pi()).sqrt(), arb(3)]
    for ball, value in zip([law.mean[0], law.covariance[0][0], law.peak, law.growth], expected, strict=True):
        assert ball.overlaps(value) and ball.rel_accuracy_bits() > 3322


def test_the_multinomial_law_and_its_density():
    law = diagnum.limit("1/(1 - z*(1 + 2*a + 3*b))")
    shares = [fmpq(1, 3), fmpq(1, 2)]
    with working_precision(300):
        for i, j in product(range(2), repeat=2):
            assert law.mean[i].overlaps(arb(shares[i]))
            assert law.covariance[i][j].overlaps(arb(shares[i] * (i == j) - shares[i] * shares[j]))
    n, a, b = 6000, 2020, 2970
    exact = Fraction(factorial(n) * 2**a * 3**b, factorial(a) * factorial(b) * factorial(n - a - b) * 6**n)
    assert float(law.density(n, (a, b))) == pytest.approx(float(exact), rel=0.01)


ONE = {(0, 0): 1}


@pytest.mark.parametrize(
    ("numerator", "denominator", "cosets"),
    [
        pytest.param({(0, 0): 1, (1, 0): -1}, {(0, 0): 1, (1, 0): -1, (1, 1): -1}, 1, id="parts of compositions"),
        pytest.param(ONE, {(0, 0): 1, (1, 0): -1, (1, 1): -1, (2, 1): -1}, 1, id="Delannoy"),
        pytest.param(ONE, {(0, 0): 1, (1, 0): -1, (1, 3): -1}, 1, id="multiples of 3"),
        pytest.param({(1, 1): 1}, {(0, 0): 1, (1, 1): -1, (2, 0): -1}, 1, id="parity of the size"),
        pytest.param({(0, 0): 3, (0, 1): 1, (1, 0): 2}, {(0, 0): 1, (2, 0): -1, (2, 2): -1}, 3, id="unequal cosets"),
        pytest.param(ONE, {(0, 0): 1, (1, 0): -1, (1, 1): -1, (1, 2): -1, (2, 1): 1, (2, 3): 1}, 2, id="two factors"),
        pytest.param(ONE, {(0, 0): 1, (1, 0): -2, (1, 1): -2, (2, 0): 1, (2, 1): 2, (2, 2): 1}, 1, id="double pole"),
        pytest.param(ONE, {(0, 0): 1, (1, 0): -3, (1, 1): -3, (2, 0): 1, (2, 2): 1}, 1, id="mixed signs"),
    ],
)
def test_the_error_against_exact_probabilities_falls_as_claimed(numerator, denominator, cosets):
    law = diagnum.limit(f"{spelled(numerator)}/{spelled(denominator)}")
    assert len(law.cosets) == cosets

    def worst_error(n):
        counts = table(numerator, denominator, n)
        total = sum(counts.values())
        return max(abs(counts[k] / total - float(law.density(n, k))) for k in range(3 * n + 1))

    for n in (60, 61):
        assert worst_error(n + 180) < min(worst_error(n) / 3, 0.01)


def test_non_negativity_is_assumed_where_it_is_not_proved():
    law = diagnum.limit("1/(1 - 3*t - 3*t*u + t^2 + t^2*u^2)")
    assert law.status == "conditional"
    assert "non-negative" in law.assumptions[0] and law.assumptions[0][:40] in str(law)
    assert diagnum.limit("(1 - t)/(1 - t - t*u)").status == "proved"


def test_a_negative_coefficient_beyond_the_search_is_never_called_proved():
    assert diagnum.limit("(1 - t^200*u^300)/(1 - t - t*u) + t^200*u^299").status == "conditional"


def test_many_marks_need_no_expansion():
    law = diagnum.limit("1/(1 - t*Product_{i=1..40} (1 + u_i))")
    assert law.status == "proved" and law.mean[39].contains(0.5)
    assert law.covariance[7][7].contains(0.25) and law.covariance[7][8].contains(0)
    assert float(law.density(1000, [500] * 40)) == pytest.approx((comb(1000, 500) / 2**1000) ** 40, rel=0.02)
    assert len(str(law).splitlines()) < 50


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        ("1/(1 - t*(u + v))", "degenerate-hessian"),  # the exponents add up to n
        ("1/((1 - 2*t)*(1 - t*u))", "degenerate-hessian"),  # a geometric law
        ("1/((1 - t)*(1 - t*u))", "not-smooth"),  # a uniform law
        ("1/((1 - t)^2 - t^2*(1 - u)^2/100)", "not-applicable"),
        ("1/(1 - t - u)", "not-applicable"),  # infinitely many objects of each size
        ("(1 + t*u)^3", "not-applicable"),
        ("1/(1 - t - t*u + 3*t^2)", "not-applicable"),  # a negative coefficient
        ("1/((1 - t - t*u)*(1 - 2*u))", "none-minimal"),  # the sum over k diverges
        ("1/(1 - t - t*u) + t^200/(1 + 3*t)", "none-minimal"),  # a nearer pole that early coefficients do not show
        ("1/(1 - t - t*u) + t^200/(1 + 2*t*u)", "none-minimal"),  # another pole on the same torus
        ("1/(1 - t) + t^200*(1 - u)/(1 - t - t*u)", "precision-exhausted"),  # no pole at 1/2 once u = 1
    ],
)
def test_refusals(function, reason):
    with pytest.raises(diagnum.Refusal) as refusal:
        diagnum.limit(function)
    assert refusal.value.reason == reason


@pytest.mark.parametrize(("function", "size"), [("1/(1-x-x*y)", None), ("1/(1-x-x*y)", "t"), ("1/(1-2*t)", "t")])
def test_bad_sizes(function, size):
    with pytest.raises(diagnum.InputError, match="size"):
        diagnum.limit(function, size)


def test_a_law_pickles():
    law = diagnum.limit("1/(1 - y - x*y^2)", "y")
    assert pickle.loads(pickle.dumps(law)).to_dict() == law.to_dict()
    assert law.to_dict()["mean"][0]["re"].startswith("0.27639320225002")  # (5 - √5)/10 dominoes for each cell


@pytest.mark.parametrize(
    ("function", "sizes"),
    [
        ("(1 + t)/(1 - t^3*(1 + u))", [0, 1]),
        ("(1 + t)/(1 - t^3*(1 + u)) + t^5", [0, 1]),  # one object only in the third class
        ("(1 + t)/((1 - t^6)*(1 - t^3*(1 + u)))", [0, 1]),  # in lowest terms no factor shows the period
        ("(t + t^3 + u*t^4)/(1 - t^5*(1 + u))^2", [1, 3, 4]),
    ],
)
def test_sizes_without_objects_are_left_out(function, sizes):
    law = diagnum.limit(function, timeout=60)
    assert [coset.offset for coset in law.cosets] == [(size, 0) for size in sizes]
    assert float(law.density(1500 + sizes[0], round(1500 * float(law.mean[0])))) > 0.03
    assert law.density(1502, 250).is_zero()
