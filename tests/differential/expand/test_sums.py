"""Tail bounds enclose the true tails, and binary splitting gives what one term after another gives."""

from math import comb

import pytest
from equations import T, binomial_series, equation, expansion, fitted, hypergeometric
from flint import acb, acb_poly, arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from shorthand import holds

from diagnum.differential.expand import discs, splitting
from diagnum.differential.expand.frobenius import falling
from diagnum.differential.expand.summation import Summation
from diagnum.differential.expand.tails import TailBound
from diagnum.differential.expand.unrolling import Start, Unrolling
from diagnum.numbers.precision import NeedsPrecision, working_precision

SMALL = st.builds(acb, st.integers(-6, 6), st.integers(-6, 6))


@settings(max_examples=40)
@given(st.lists(st.lists(SMALL, min_size=3, max_size=3), min_size=3, max_size=3), st.integers(-20, 20), st.booleans())
def test_the_bound_is_above_the_true_tail(entries, thirds, has_logarithm):
    exponent, other = fmpq(thirds, 3), fmpq(thirds, 3) - (0 if has_logarithm else fmpq(1, 2))
    indicial = (T - exponent) * (T - other)
    rows = [[acb(2), acb(1)] if has_logarithm else [acb(1)]]
    with working_precision(1500):
        constants = [indicial[0], indicial[1] + 1, 1]
        operator = [acb_poly([constant, *rest]) for constant, rest in zip(constants, entries, strict=True)]
        radius = (0.4 / arb(1).max(abs(entries[-1][0]))).mid() / 2
        bound, series = (
            TailBound(operator, radius),
            Unrolling(operator, Start(exponent, indicial, [len(rows[0])], rows)),
        )
        length = bound.least_length(exponent)
        series.advance(length - 1)
        last = [max(entry.abs_upper() for entry in row) for row in reversed(series.recent)]
        errors, rest = bound.errors(exponent, length, last), series.advance(150)
        for i, error in enumerate(errors):
            true = sum(comb(n, i) * abs(row[0]) * radius**n for n, row in enumerate(rest, length))
            assert error.is_finite() and not true > error


def test_a_short_sum_encloses_the_function_and_not_by_much():
    """Of (1 - x)^(-7/2), whose terms grow at first."""
    with working_precision(200):
        operator, point = [acb_poly([0, -3.5]), acb_poly([1, -1])], acb(0.75)
        series = Unrolling(operator, Start(fmpq(0), falling(1), [1], [[acb(1)]]))
        bound = TailBound(operator, point.real)
        summation = Summation(series, bound, [point], 1, None)
        assert summation.run(10, bound.least_length(fmpq(0)), 0.4) == 0
        ((jet,),) = summation.jets()
        assert jet[0].contains(128) and 0 < jet[0].rad() < 1000 * abs(jet[0].mid() - 128)


def test_there_is_no_bound_on_a_disc_with_a_singularity_or_after_too_few_terms():
    with working_precision(100):
        operator = [acb_poly([0, -300]), acb_poly([1, -1])]
        assert not TailBound(operator, arb(0.5)).errors(fmpq(0), 100, [arb(1)])[0].is_finite()
        with pytest.raises(NeedsPrecision):
            TailBound(operator, arb(1.0625))


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def round_an_obstacle(n):
    return binomial_series(fmpq(-1, 2))(n) + 40 * fmpq(1, 3) ** n


def with_complex_singularities(n):
    return sum(comb(n, 2 * k) * comb(2 * k, k) * (-2) ** k for k in range(n // 2 + 1)) * fmpq(1, n + 1)


@pytest.mark.parametrize(
    "term", [apery, round_an_obstacle, with_complex_singularities, lambda n: fmpq(1, (n + 1) ** 3)]
)
def test_binary_splitting_agrees_with_single_steps(term, monkeypatch):
    monkeypatch.setattr(discs, "_LEAST_SPLITTING_BITS", 0)
    results = []
    for is_split in (False, True):
        monkeypatch.setattr(splitting, "is_quicker", lambda *_, answer=is_split: answer)
        results.append(expansion(fitted(term), digits=80, orders=2).terms)
    assert all(holds(a.coefficient, b.coefficient, 79) for a, b in zip(*results, strict=True))


def test_aperys_constant_to_many_digits():
    """Cohen's (1 + √2)²/(2^(9/4)·π^(3/2))."""
    (term,) = expansion(fitted(apery), digits=1500).terms
    with working_precision(5200):
        assert holds(term.coefficient, (1 + arb(2).sqrt()) ** 2 / (arb(2) ** 2.25 * arb.pi() ** 1.5), 1500)


def test_large_exponents():
    (term,) = expansion(hypergeometric([fmpq(601, 2), fmpq(200)], [fmpq(1, 3)])).terms
    (pole,) = expansion(equation([-700, 1 - T], lambda n: 700**n)).terms
    with working_precision(200):
        assert holds(term.coefficient, arb.gamma_fmpq(fmpq(1, 3)) / arb(300.5).gamma() / arb(200).gamma(), 30)
        assert pole.power == 699 and holds(pole.coefficient, 1 / arb(700).gamma(), 30)
