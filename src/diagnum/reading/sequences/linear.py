"""Linear forms in the indices of a sum, and the proof that one is not negative on a range. Index 0 is n."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ...limits import MAX_FIRST_TERMS, MAX_INDICES
from ...numbers.rationals import as_fmpq

Number = int | Fraction
POLYNOMIALS = fmpq_mpoly_ctx.get(("k", MAX_INDICES + 1), "lex")
_MOST_INEQUALITIES = 400


def _plain(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


@dataclass(frozen=True, order=True)
class Linear:
    slopes: tuple[tuple[int, Number], ...] = ()  # (index, its coefficient), in order and none zero
    constant: Number = 0

    @staticmethod
    def of(slopes: Mapping[int, Number], constant: Number = 0) -> Linear:
        return Linear(tuple(sorted([(i, _plain(slope)) for i, slope in slopes.items() if slope])), _plain(constant))

    @staticmethod
    def from_polynomial(polynomial: fmpq_mpoly) -> Linear:
        terms = {(*powers, 1).index(1): Fraction(int(c.p), int(c.q)) for powers, c in polynomial.terms()}
        constant = terms.pop(MAX_INDICES + 1, 0)
        return Linear.of(terms, constant)

    def polynomial(self) -> fmpq_mpoly:
        start = POLYNOMIALS.constant(as_fmpq(self.constant))
        return sum((POLYNOMIALS.gen(index) * as_fmpq(slope) for index, slope in self.slopes), start)

    def __getitem__(self, index: int) -> Number:
        return next((slope for own, slope in self.slopes if own == index), 0)

    def __add__(self, other: Linear | Number) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.slopes, _plain(self.constant + other))
        slopes = dict(self.slopes)
        for index, slope in other.slopes:
            slopes[index] = slopes.get(index, 0) + slope
        return Linear.of(slopes, self.constant + other.constant)

    def __mul__(self, factor: Number) -> Linear:
        return Linear.of({index: slope * factor for index, slope in self.slopes}, self.constant * factor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | Number) -> Linear:
        return self + -other

    @property
    def last(self) -> int:
        """Its innermost index: 0 if it depends on n alone, and -1 if it is constant."""
        return self.slopes[-1][0] if self.slopes else -1

    @property
    def denominator(self) -> int:
        return lcm(self.constant.denominator, *[slope.denominator for _, slope in self.slopes])

    def tightened(self) -> Linear:
        """The form with coprime whole slopes that is not negative at the same whole points."""
        whole = self if self.denominator == 1 else self * self.denominator
        divisor = gcd(*[slope.numerator for _, slope in whole.slopes])
        if divisor < 2:
            return whole
        return Linear(tuple([(index, slope // divisor) for index, slope in whole.slopes]), whole.constant // divisor)


N = Linear(((0, 1),))


@lru_cache(maxsize=4096)
def _empty_from(inequalities: frozenset[Linear]) -> int | None:
    """An n from which they cannot all be ≥ 0 at whole points, by Fourier and Motzkin's elimination."""
    forms: Iterable[Linear] = [N, *[form.tightened() for form in inequalities]]
    while True:
        least: dict[tuple[tuple[int, Number], ...], Number] = {}
        for form in forms:
            least[form.slopes] = min(form.constant, least.get(form.slopes, form.constant))
        if least.pop((), 0) < 0:
            return 0
        kept = [Linear(slopes, constant) for slopes, constant in least.items()]
        index = max(form.last for form in kept)
        if not index:
            highest = least.get((-N).slopes)
            return None if highest is None else 0 if highest < -least[N.slopes] else int(highest) + 1
        rising, falling = ([form for form in kept if form[index] * sign > 0] for sign in (1, -1))
        if len(rising) * len(falling) > _MOST_INEQUALITIES:
            return None
        forms = [form for form in kept if form.last < index]
        forms += [(up * -down[index] + down * up[index]).tightened() for up in rising for down in falling]


class Eventually:
    """Proves things of all whole points with large n. Everything that it has affirmed holds from `start` on."""

    def __init__(self) -> None:
        self.start = 0

    def is_empty(self, inequalities: Iterable[Linear]) -> bool:
        start = _empty_from(frozenset(inequalities))
        if start is None or start > MAX_FIRST_TERMS:
            return False
        self.start = max(self.start, start)
        return True

    def implies(self, inequalities: Iterable[Linear], form: Linear) -> bool:
        return self.is_empty([*inequalities, -form.tightened() - 1])
