"""The integral over one variable u of a function of a few sums, as a series in their Fourier variables t.

It is the mean of w(u)·exp(n·g(u) + n·t·φ(u)), where φ holds the variable's share in each sum, and g starts with a
square. Scale u and t by h = 1/√n. The logarithm of the mean is then ½·v·(t·φ′)², where v is the variance of u, plus a
series in h whose coefficient of h^k has degree at most k + 2 in t. These logarithms add up over the variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...algebra.derivatives import add_multiple
from ...algebra.graph import Node
from ...algebra.tape import tape_of
from ...numbers.linear import is_nonzero
from .graded import Component, Grading, Series, scaled
from .jets import Jet, exponential, logarithm


class Inseparable(Exception):
    """The variable has no Gaussian of its own, or a factor in it may vanish. It has to join the outer integral."""


def taylor_series(part: Node, value: Any, length: int, is_factor: bool) -> list[Any]:
    """The coefficients of part(value·exp u), or of its logarithm with the value itself in front."""
    grading, zero = Grading([], 1, length), value * 0
    jet = tape_of(part).value([Jet.exponential(grading, value, 0, length)])
    series = jet.series if isinstance(jet, Jet) else [{0: zero + jet}] + [{}] * (length - 1)
    start = series[0][0]
    if is_factor:
        if not is_nonzero(start):
            raise Inseparable
        series = logarithm(grading, [scaled(component, 1 / start) for component in series], zero + 1)
    return [start, *(series[power].get(power, zero) for power in range(1, length))]


def cumulants(
    grading: Grading, shares: dict[int, list[Any]], slopes: Sequence[Any], weight: Sequence[Any] | None, most: int
) -> Series:
    """The logarithm, up to h^most, in the grading's first variables; its last one stands for u.

    `shares` holds the Taylor series of φ by the number of its sum, g is slopes·φ less its linear term, and `weight` is
    the series of log w.
    """
    if not shares:
        raise Inseparable
    phase = [sum(share[power] * slopes[k] for k, share in shares.items()) for power in range(most + 3)]
    if not is_nonzero(phase[2]):
        raise Inseparable
    variance = -1 / (2 * phase[2])
    one, u = variance * 0 + 1, grading.z(grading.freedom - 1)
    exponent: Series = [{}]
    for order in range(1, most + 1):
        component = {grading.z(k) + (order + 1) * u: share[order + 1] for k, share in shares.items()}
        component[(order + 2) * u] = phase[order + 2]
        exponent.append(component | ({order * u: weight[order]} if weight else {}))
    # The term t·φ′·u has no h. It moves the centre of the Gaussian, whose moments are then polynomials in t.
    centre: Component = {grading.z(k): share[1] * variance for k, share in shares.items()}
    moments: Series = [{0: one}, centre]
    for power in range(1, 3 * most):
        moments.append(grading.convolution([centre], [moments[power]], 0))
        add_multiple(moments[-1], moments[power - 1], variance * power)
    means: Series = []
    for component in exponential(grading, exponent, one):
        by_power: Series = [{} for _ in moments]
        for key, entry in component.items():
            by_power[key // u][key % u] = entry
        means.append(_up_to_degree(grading, grading.convolution(by_power, moments[::-1], len(moments) - 1), most + 2))
    found = [_up_to_degree(grading, part, order + 2) for order, part in enumerate(logarithm(grading, means, one))]
    found[0] = scaled(grading.convolution([centre], [centre], 0), -phase[2])
    return found


def _up_to_degree(grading: Grading, component: Component, degree: int) -> Component:
    # The digits of a key in base mask + 1 are its exponents, and their sum is less than the mask.
    return {key: entry for key, entry in component.items() if key % grading.mask <= degree}
