"""Limit laws of functions that are not rational."""

from math import comb, log

import pytest
from flint import arb, fmpz

import diagnum
from diagnum.numbers.precision import working_precision

NARAYANA = "(1 + t*(u-1) - sqrt(1 - 2*t*(u+1) + t^2*(u-1)^2))/2"
RNA = "(1 - t + t^2*u - sqrt((1 - t + t^2*u)^2 - 4*t^2*u))/(2*t^2*u)"


def eulerian(n, k):
    return sum((-1) ** j * comb(n + 1, j) * (k + 1 - j) ** n for j in range(k + 1))


@pytest.mark.parametrize(
    ("function", "count", "status"),
    [
        ("1/(1 - u*(exp(t) - 1))", lambda n, k: fmpz.stirling_s2(n, k) * fmpz.fac_ui(k), "proved"),
        ("1/(1 + u*log(1 - t))", lambda n, k: abs(fmpz.stirling_s1(n, k)) * fmpz.fac_ui(k), "proved"),
        ("(u - 1)/(u - exp(t*(u - 1)))", eulerian, "conditional"),
        (NARAYANA, lambda n, k: k and comb(n, k) * comb(n, k - 1), "proved"),
        (RNA, lambda n, k: k < n and comb(n - k, k + 1) * comb(n - k - 1, k) // (n - k), "proved"),
        ("log(1/(1 - t - 2*t*u))", lambda n, k: comb(n, k) * 2**k, "proved"),
        ("(2 + u)/sqrt(1 - t*(1 + u^2))", lambda n, k: comb(n, k // 2) * (2 - k % 2), "proved"),
        (
            "A(t, u) = 1 + t*u*A(t, u) + t^2*A(t, u)^2",
            lambda n, k: k <= n and (n - k) % 2 == 0 and comb(n, k) * comb(n - k, (n - k) // 2) // ((n - k) // 2 + 1),
            "proved",
        ),
    ],
    ids=["Stirling subsets", "Stirling cycles", "Eulerian", "Narayana", "RNA", "logarithm", "cosets", "Motzkin"],
)
def test_the_error_against_exact_probabilities_falls_as_claimed(function, count, status):
    law = diagnum.limit(function)
    assert law.status == status

    def worst_error(n):
        counts = [int(count(n, k)) for k in range(n + 1 if "u^2" not in function else 2 * n + 2)]
        return max(abs(own / sum(counts) - float(law.density(n, k))) for k, own in enumerate(counts))

    assert worst_error(160) < min(worst_error(40) / 3, 0.02)


def test_many_digits_and_many_marks():
    law = diagnum.limit("1/(1 - u*(exp(t) - 1))", digits=300, timeout=60)
    with working_precision(1200):
        assert law.mean[0].overlaps(1 / arb(4).log()) and law.mean[0].rel_accuracy_bits() > 997
    assert float(law.covariance[0][0]) == pytest.approx((1 - log(2)) / log(4) ** 2)
    law = diagnum.limit("1/sqrt(1 - t*(1 + Sum_{i=1..15} u_i))")
    assert law.status == "proved" and law.mean[14].contains(1 / 16) and law.covariance[2][3].contains(-1 / 256)


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        ("exp(u*(exp(t) - 1))", "not-applicable"),  # the mean is n/log n
        ("(1 - t)^(-u)", "degenerate-hessian"),  # the mean is log n
        ("1/sqrt(1 - t - u)", "not-applicable"),  # infinitely many objects of each size
        ("1/(1 - u*sin(t) - t/100)", "not-applicable"),  # a negative coefficient
        ("2*t*(1 + u)/(1 - sqrt(1 - 4*t*(1 + u)))", "not-applicable"),  # a quotient of two non-negative series
        ("1/sqrt(1 - t - t*u) + t^200/(1 + 3*t)", "none-minimal"),  # a nearer pole that early terms do not show
        ("1/sqrt(1 - t - t*u) + t^200*sqrt(1 + 2*t*u)", "none-minimal"),  # a branch point on the same torus
        ("1/sqrt(1 - t - t*u) + t^200/sqrt(1 + 4.001*t^2)", "none-minimal"),  # and one just inside it
        ("exp(1/(1 - t - t*u))", "essential-singularity"),
        ("1/(1 - t) + t^200*(1 - u)/sqrt(1 - t - t*u)", "precision-exhausted"),  # no singularity at 1/2 once u = 1
        ("[x^n] (1 + x)^(2*n)", "not-applicable"),
    ],
)
def test_refusals(function, reason):
    with pytest.raises(diagnum.Refusal) as refusal:
        diagnum.limit(function)
    assert refusal.value.reason == reason


def test_a_late_negative_coefficient_is_never_called_proved():
    assert diagnum.limit(NARAYANA + " - t^90*u^200").status == "conditional"
    assert diagnum.limit(f"(1 - t^60*u^90)*({NARAYANA})").status == "conditional"


def test_an_inverse_sine_is_expanded_at_each_singularity():
    """With s = t(1 + u²), asin s and 1 - √(1 - s²) have coefficients of the same size at odd and at even powers."""
    law = diagnum.limit("u*asin(t*(1 + u^2)) + (3 + t)*(1 - sqrt(1 - t^2*(1 + u^2)^2))")
    weights = {coset.offset: float(coset.weight) for coset in law.cosets}
    assert law.status == "proved" and weights == pytest.approx({(0, 0): 2, (1, 0): 2 / 3, (1, 1): 4 / 3})
    assert diagnum.limit("asin(t*(1 + u))").mean[0].contains(0.5)
