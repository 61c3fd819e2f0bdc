"""The number of roots of a real polynomial inside a circle, by the argument principle."""

from __future__ import annotations

import math

from flint import acb, acb_poly, arb, fmpz_poly

from ..runtime.budget import checkpoint

_BLOCK = 32  # a ball loses up to half a bit at each step of Horner's rule
_SHORTEST_STEP = 2.0**-48


def _blocks(terms: dict[int, arb]) -> list[tuple[int, acb_poly, acb_poly]]:
    """Runs of terms, each with its first power, of the polynomial and of z times its derivative."""
    runs: dict[int, list[arb]] = {}
    start = -_BLOCK
    for power, term in terms.items():
        if power >= start + _BLOCK:
            start = power
        run = runs.setdefault(start, [])
        run += [arb(0)] * (power - start - len(run)) + [term]
    return [(k, acb_poly(run), acb_poly([term * e for e, term in enumerate(run, k)])) for k, run in runs.items()]


def roots_inside(polynomial: fmpz_poly, radius: arb, most_work: int) -> int | None:
    """Counted with multiplicity, for an exact radius. A number proves too that no root lies on the circle.

    From each angle the walk goes so far that the value moves by less than its modulus, so it turns by less than π/2.
    """
    terms = {power: radius**power * c for power, c in enumerate(polynomial.coeffs()) if c}
    bending = sum(abs(term) * power**2 for power, term in terms.items()) / 2
    blocks = _blocks(terms)
    angle, turned, before = 0.0, arb(0), None  # in half turns; the lower half of the circle mirrors the upper
    for _ in range(most_work // (len(terms) + 12 * len(blocks))):
        checkpoint("counting the roots inside a circle", angle)
        point, value, slope = acb(angle).exp_pi_i(), acb(0), acb(0)
        for power, values, slopes in blocks:
            rotation = (acb(angle) * power).exp_pi_i()
            value, slope = value + rotation * values(point), slope + rotation * slopes(point)
        if before is not None:
            turned += (value / before).arg()
        if angle == 1:
            count = (turned / arb.pi()).unique_fmpz() if turned.is_finite() else None
            return None if count is None else int(count)
        size, speed = abs(value), abs(slope)
        step = float(0.9 * 2 * size / (speed + (speed * speed + 4 * bending * size).sqrt())) / math.pi
        if not step > _SHORTEST_STEP:
            return None
        following = min(1.0, angle + step)
        reach = (arb(following) - angle) * arb.pi()
        if not reach * (speed + bending * reach) < size:
            return None
        angle, before = following, value
    return None
