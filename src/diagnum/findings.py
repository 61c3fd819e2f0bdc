"""What the analysis establishes, as plain data."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Literal

from flint import acb, arb

from .problem import Translation


@dataclass(frozen=True)
class Term:
    """coefficient · base^n · n^power · (log n)^log_power.

    A part that is proved to be zero is an exact zero. `turn` is set where base = growth · exp(2πi·turn) is proved,
    with 0 ≤ turn < 1. The terms of an answer are closed under conjugation.

    Balls cannot show that two numbers are equal, so the classes do. Terms of one `base_class` are proved to have equal
    or conjugate bases, and those of one `modulus_class` equal moduli. In modulus class 0, |base| = growth.
    """

    base: acb
    power: Fraction
    coefficient: acb
    turn: Fraction | None = None
    base_class: int = 0
    modulus_class: int = 0
    log_power: int = 0


@dataclass(frozen=True)
class Point:
    """A contributing point. After a reduction it belongs to the reduced function, whose `variables` it names.

    `pole_orders` has one entry for each factor of the denominator that vanishes there. `b0` and `hessian_determinant`
    are Raichev and Wilson's b₀ and h, which exist where `pole_orders` is (1,).
    """

    variables: tuple[str, ...]
    coordinates: tuple[acb, ...]
    pole_orders: tuple[int, ...]
    b0: acb | None
    hessian_determinant: acb | None


@dataclass(frozen=True)
class Findings:
    """f[direction·n] = (n!)^factorial_power · (Σ terms + O(growth^n · n^error_power · (log n)^error_log_power)), as
    n → ∞ through the multiples of `stride`.

    `error_power` is None when the error is exponentially smaller or zero. No terms, and growth 0, mean that the
    coefficients are zero for all large n. They are exactly zero when n mod `period` is in `zero_classes`.
    """

    status: Literal["proved", "conditional"]
    assumptions: tuple[str, ...]
    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    digits: int
    growth: arb
    terms: tuple[Term, ...]
    error_power: Fraction | None
    points: tuple[Point, ...]
    proof: tuple[str, ...] = ()  # why these points contribute, a sentence for each step
    reductions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    stride: int = 1
    period: int = 1
    zero_classes: tuple[int, ...] = ()
    seed: int = 0
    _: KW_ONLY  # so that the fields of `Answer` keep their places
    error_log_power: int = 0
    factorial_power: Fraction = Fraction(0)
    translation: Translation | None = None  # where a sequence was made a diagonal
    method: str = "points"  # or "recurrence", if any part of the answer comes from a differential equation
