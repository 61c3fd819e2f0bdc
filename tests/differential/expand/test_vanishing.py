"""Singularities of the equation that the series does not have, and those that it only seems not to have."""

from fractions import Fraction
from math import comb

import pytest
from equations import T, binomial_series, equation, expansion, fitted, part_of, whole
from flint import acb, arb, fmpq, fmpz_poly
from shorthand import holds

from diagnum.differential.expand.frobenius import Frobenius
from diagnum.differential.expand.witnesses import LocalForm, Witness
from diagnum.differential.operators import without_content
from diagnum.errors import Refusal
from diagnum.numbers.precision import working_precision
from diagnum.series.orders import expand_plan

ROOT = fmpq(-1, 2)


def of_two(d, a, b):
    """The equation of two functions with the logarithmic derivatives a/d and b/d, from their Wronskian."""
    second_a, second_b = (c.derivative() * d - c * d.derivative() + c * c for c in (a, b))
    return without_content(whole([a * second_b - b * second_a, (second_a - second_b) * d, (b - a) * d * d]))


def two_roots(weight, rate=3, exponent=ROOT):
    """(1 - t)^(-1/2) + weight·(1 - rate·t)^exponent, with an equation that does not depend on the weight."""
    far, near = binomial_series(fmpq(-1, 2)), binomial_series(exponent, rate)
    coefficients = of_two((1 - T) * (1 - rate * T), (1 - rate * T) / 2, -exponent * rate * (1 - T))
    return equation(coefficients, lambda n: far(n) + weight * near(n))


class Says(Witness):
    def __init__(self, radius=0, is_positive=False, form=None):
        self.radius, self.is_positive, self.form, self.asked = radius, is_positive, form, []

    def analytic_within(self, radius):
        self.asked.append(radius)
        return "By a polydisk." if radius <= self.radius else None

    def has_no_negative_terms(self):
        return "No term is negative." if self.is_positive else None

    def local_form(self, approach):
        self.asked.append(approach)
        return self.form


def test_an_apparent_singularity_needs_no_assumption():
    """(1 - 10t)/√(1 - 4t)."""
    part = part_of(fitted(lambda n: comb(2 * n, n) * (1 - fmpq(5 * n, 2 * n - 1))))
    assert any(root.abs_upper() < 0.25 for root, _ in part.series.coefficients[-1].complex_roots())
    assert part.assumptions == () and part.growth() == 4


@pytest.mark.parametrize("size", [1, 10**3000])
def test_whole_exponents_may_still_hide_a_logarithm(size):
    """With f as below, 1 and ∫f solve the first equation. The second has the same exponents, 0 and 2."""
    factor = fmpz_poly([3, size, 0, 1])
    apparent = Frobenius(whole([0, -factor.derivative(), factor]), factor, 1)
    hidden = Frobenius(whole([1, -factor.derivative(), factor]), factor, 1)
    assert apparent.exponents == hidden.exponents == {0: 1, 2: 1} and apparent.is_small == (size == 1)
    assert apparent.is_apparent and not hidden.is_apparent


def test_a_constant_that_seems_zero_is_an_assumption():
    part = part_of(two_roots(0))
    (assumption,) = part.assumptions
    assert "t ≈ 0.333333" in assumption and int(assumption.split("zero to ")[1].split()[0]) >= 100
    (term,) = expand_plan(part, 200, 1, 1).terms
    with working_precision(800):
        assert term.base == 1 and holds(term.coefficient, 1 / arb.pi().sqrt(), 200)


@pytest.mark.parametrize("digits", [30, 200, 700])
def test_a_tiny_constant_is_found(digits):
    part = part_of(two_roots(fmpq(1, 10**digits)), [Says(radius=fmpq(1, 3))])
    (term,) = expand_plan(part, 30, 1, 1).terms
    with working_precision(200):
        assert part.assumptions == () and holds(term.base, 3)
        assert holds(term.coefficient, arb(10) ** -digits / arb.pi().sqrt(), 30)


def test_an_assumption_that_more_digits_refute_is_a_refusal(monkeypatch):
    monkeypatch.setattr("diagnum.differential.expand.dominance.zero_bits", lambda *_: 300)
    part = part_of(two_roots(fmpq(1, 10**200)))
    assert part.assumptions and expand_plan(part, 30, 1, 1).growth == 1
    with pytest.raises(Refusal, match="more digits show that it is singular"):
        expand_plan(part, 250, 1, 1)


def test_a_bound_on_the_growth_must_reach_past_the_singularity():
    assert part_of(two_roots(0), [Says(radius=fmpq(1, 3))]).assumptions
    part = part_of(two_roots(0), [Witness(), Says(radius=fmpq(334, 1000))])
    assert not part.assumptions and any("By a polydisk." in step for step in part.proof)


def test_positive_terms_exclude_only_singularities_off_the_positive_axis():
    assert not part_of(two_roots(0, rate=-3), [Says(is_positive=True)]).assumptions
    assert part_of(two_roots(0, rate=3), [Says(is_positive=True)]).assumptions


def test_witnesses_are_not_asked_without_need():
    witness = Says(form=LocalForm("A lie."))
    assert holds(expansion(two_roots(1), witnesses=[witness]).growth, 3) and witness.asked == []


def test_a_witness_that_contradicts_the_balls_is_not_believed():
    with pytest.raises(Refusal, match="Two proofs disagree"):
        part_of(two_roots(0, rate=1, exponent=fmpq(-2, 3)), [Says(form=LocalForm("A lie."))])


def test_a_witness_is_given_the_branch():
    """t·(1 - t²)^(-1/2), with an equation that is singular at t² = 1/4 too."""
    far, near = binomial_series(fmpq(-1, 2)), binomial_series(fmpq(1, 3), 4)
    coefficients = fitted(lambda n: n % 2 and far(n // 2) + near(n // 2)).coefficients
    witness = Says(form=LocalForm("By its branch."))
    found = equation(coefficients, lambda n: n % 2 and far(n // 2))
    assert part_of(found, [Says(radius=fmpq(1, 2))]).assumptions
    assert not part_of(found, [Says(radius=fmpq(501, 1000))]).assumptions
    assert not part_of(found, [witness]).assumptions
    (approach,) = witness.asked
    with working_precision(400):
        assert holds(approach.point(), 0.5)
        for share in (approach.reach, fmpq(1, 10**20)):
            t = acb(1 - share) / 2
            assert holds(approach.value(share), t / (1 - t * t).sqrt(), 100)


def test_a_doubtful_constant_beside_a_certain_one_stays_a_ball_unless_excluded():
    found = two_roots(0, rate=1, exponent=fmpq(-2, 3))
    doubtful, certain = expansion(found).terms
    assert doubtful.power == Fraction(-1, 3) and doubtful.coefficient.contains(0) and not part_of(found).assumptions
    (only,) = expansion(found, witnesses=[Says(form=LocalForm("By its branch.", Fraction(-1, 2), 2))]).terms
    assert only.power == certain.power == Fraction(-1, 2) and only.coefficient.overlaps(certain.coefficient)


def test_stepping_round_many_singularities():
    """The equation is that of P(t)/√(1 - t), and the roots of P lie on and round the way from 0 to 1."""
    polynomial = (3 * T - 1) * (1000 * T - 999) * (10**6 * T - 1) * (50 * T * T - 50 * T + 13) * (8 * T * T - 8 * T + 3)
    coefficients = [-(2 * polynomial.derivative() * (1 - T) + polynomial), 2 * polynomial * (1 - T)]
    first = [polynomial[0], polynomial[1] + polynomial[0] / 2]
    (term,) = expansion(equation(coefficients, first.__getitem__), digits=60).terms
    with working_precision(300):
        assert holds(term.coefficient, polynomial(1) / arb.pi().sqrt(), 60)


@pytest.mark.parametrize("power", [-1500, 1500])
def test_a_high_power_of_a_factor_hides_no_constant(power):
    """(1 - t)^-1500 dwarfs the root at t = 1/2, and the factor (1 - t)^1500 shrinks it. No number is long."""
    pole, root = min(power, -1), max(power, 0)
    coefficients = of_two((1 - T) * (1 - 2 * T), -pole * (1 - 2 * T), -root * (1 - 2 * T) - (1 - T))
    far, factor, near = binomial_series(pole), binomial_series(root), binomial_series(fmpq(1, 2), 2)
    part = part_of(equation(coefficients, lambda n: far(n) + sum(factor(k) * near(n - k) for k in range(n + 1))))
    assert not part.assumptions and part.growth() == 2


def test_a_tiny_constant_leads_a_larger_one_of_a_lower_power():
    (term,) = expansion(two_roots(fmpq(1, 10**200), rate=1, exponent=fmpq(-2, 3))).terms
    with working_precision(200):
        assert term.power == Fraction(-1, 3) and holds(term.coefficient, arb(10) ** -200 / arb(fmpq(2, 3)).gamma(), 30)


@pytest.mark.parametrize("weight", [0, 1])
def test_digits_that_part_an_unproved_tie_need_a_singularity_at_the_nearer_point(weight, monkeypatch):
    monkeypatch.setattr("diagnum.differential.expand.singularities._TIE_BITS", 256)
    monkeypatch.setattr("diagnum.differential.expand.singularities.squared_modulus_name", lambda *_: None)
    rate = 1 + fmpq(1, 10**150)
    part = part_of(two_roots(weight, rate=-rate))
    assert not part.assumptions and holds(expand_plan(part, 15, 1, 1).growth, 1)
    if weight:
        with working_precision(1000):
            assert holds(expand_plan(part, 200, 1, 1).growth, arb(rate), 200)
    else:
        with pytest.raises(Refusal, match="whether the diagonal is singular at t ≈ -1"):
            expand_plan(part, 200, 1, 1)
