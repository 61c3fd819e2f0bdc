"""Judging an answer against exact coefficients."""

from itertools import product

from flint import acb, arb

import diagnum
from diagnum.extraction.diagonal import diagonal_coefficients
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem


def _power(n, exponent):
    return (arb(n).log() * exponent.numerator / exponent.denominator).exp()


def _size(term, n):
    return _power(n, term.power) * _logarithm(n, term.log_power)


def _logarithm(n, power):
    return arb(n).log() ** power if power else 1


def scaled_errors(answer, exact):
    """|f - Σ terms| / (growth^n · n^error_power) for n ≥ 1. The claim is that these stay bounded."""
    # An exponentially small error is below every power; this one is what a wrong last term would exceed.
    power = answer.error_power if answer.error_power is not None else min(t.power for t in answer.terms) - 1
    errors = [0.0]
    with working_precision(200):
        for m in range(1, len(exact)):
            n = m * answer.stride
            value = sum(t.coefficient * t.base**n * _size(t, n) for t in answer.terms)
            unit = answer.growth**n * _power(n, power) * _logarithm(n + 1, answer.error_log_power)
            errors.append(float(abs(value - exact[m]).mid() / unit))
    return errors


def disagreement(answer, exact):
    """What is wrong with the answer, or None. An error of one order too many grows 2.5-fold between the windows."""
    count = len(exact)
    if not answer.terms:
        return "a late coefficient is not zero" if any(exact[count // 2 :]) else None
    if any(value for m, value in enumerate(exact) if m * answer.stride % answer.period in answer.zero_classes):
        return "a coefficient in a zero class is not zero"
    errors = scaled_errors(answer, exact)
    earlier, later = max(errors[count // 5 : 2 * count // 5]), max(errors[4 * count // 5 :])
    floor = 1e-18 * max(float(abs(term.coefficient)) for term in answer.terms) * count**4
    return f"the scaled error grows from {earlier:.3g} to {later:.3g}" if later > 1.7 * earlier + floor else None


def differences(ours, theirs, ratio=1):
    """The orders that both answers give and on which no balls meet, where their sequence is ours times ratio^n."""
    if not ours.terms or not theirs.terms:
        return ["one answer is zero"] * bool(ours.terms or theirs.terms)
    with working_precision(4 * ours.digits + 64):
        if not theirs.growth.overlaps(ours.growth * abs(ratio)):
            return ["growth"]
        floors = [answer.error_power for answer in (ours, theirs) if answer.error_power is not None]
        orders = {(t.power, t.log_power) for t in ours.terms + theirs.terms if all(t.power > low for low in floors)}
        found = [] if orders else ["no order in common"]
        for order, m in product(orders, range(12)):
            n = m * ours.stride
            mine, other = (
                sum((t.coefficient * t.base**n for t in answer.terms if (t.power, t.log_power) == order), acb(0))
                for answer in (ours, theirs)
            )
            found += [order] * (not other.overlaps(mine * ratio**n))
        return list(dict.fromkeys(found))


def exact_coefficients(function, direction, count, variables=None):
    return diagonal_coefficients(read_problem(function, direction, variables), count)


def checked(function, direction=None, count=80, terms=2, **options):
    """The answer, once it has been seen to agree with exact coefficients."""
    answer = diagnum.asymptotics(function, direction, digits=30, terms=terms, **options)
    exact = exact_coefficients(function, direction, count, options.get("variables"))
    assert disagreement(answer, exact) is None
    return answer
