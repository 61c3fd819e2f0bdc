"""Proofs from outside the differential equation that a connection constant vanishes.

A witness is asked only about constants that balls cannot tell from zero. Everything here is about G(t) = Σ f[a·n]·tⁿ.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from flint import acb, arb, fmpq, fmpz_poly


@dataclass(frozen=True)
class Approach:
    """The way along the radius to a singularity ρ of the equation. G is analytic in |t| < |ρ|.

    `point()` is ρ, a root of `polynomial`, which need not be irreducible. `value(s)` is G(ρ·(1 - s)) for
    0 < s ≤ `reach`. Both come at about the working precision. The equation has no other singularity ρ·(1 - s) with
    |s| ≤ `reach`.
    """

    polynomial: fmpz_poly
    point: Callable[[], acb]
    reach: fmpq
    value: Callable[[fmpq], acb]


@dataclass(frozen=True)
class LocalForm:
    """Near ρ, G is an analytic function plus a series in (1 - t/ρ)^(1/ramification), without logarithms.

    No power in that series is below `least`. If `least` is None there is no such series: G is analytic at ρ.
    """

    proof: str
    least: Fraction | None = None
    ramification: int = 1

    def __and__(self, other: LocalForm) -> LocalForm:
        least = None if self.least is None or other.least is None else max(self.least, other.least)
        proof = self.proof if other.proof in self.proof else f"{self.proof} {other.proof}"
        return LocalForm(proof, least, gcd(self.ramification, other.ramification))


class Witness:
    """Each answer holds a sentence for the proof. None says nothing."""

    def analytic_within(self, radius: fmpq) -> str | None:
        """That G is analytic in |t| < radius, which is a hair above the modulus of a singularity."""
        return None

    def has_no_negative_terms(self) -> str | None:
        """That no coefficient of G is negative, so that its radius of convergence is a singularity."""
        return None

    def local_form(self, approach: Approach) -> LocalForm | None:
        return None

    def local_form_at_length(self, approach: Approach) -> LocalForm | None:
        """Asked last, if the leading coefficient is still in doubt."""
        return None

    def gap(self, approach: Approach, exponent: fmpq) -> arb | None:
        """For a G with a local form, and no singular power of 1 - t/ρ below this one: a bound, which may be infinite,
        such that the coefficient of this power is zero if its modulus is smaller.
        """
        return None
