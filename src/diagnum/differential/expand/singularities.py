"""The singularities of an equation, in rings of equal modulus from the origin outwards."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

from flint import acb, arb, ctx, fmpz_poly

from ...numbers.isolation import complex_roots
from ...numbers.number_field import isolate
from ...numbers.precision import working_precision
from ...numbers.roots import sharpened
from ...runtime.budget import checkpoint
from .frobenius import STAGE, Frobenius
from .labels import squared_modulus_name

_FIRST_BITS = 64
_SUSPICIOUS_BITS = 256  # moduli that agree so far are compared exactly
_TIE_BITS = 2048  # and if that is out of reach, so far, before they are treated together


class Singularity:
    """The root of an irreducible factor of the leading coefficient that a ball isolates."""

    def __init__(self, polynomial: fmpz_poly, ball: acb, frobenius: Callable[[], Frobenius]) -> None:
        self.polynomial, self.frobenius = polynomial, frobenius
        self.is_real: bool = ball.imag.is_zero()
        self.is_positive: bool = self.is_real and ball.real > 0
        self.is_below: bool = ball.imag < 0
        self._isolating = self._ball = ball

    def point(self) -> acb:
        """To the working precision at least."""
        if self._ball.rel_accuracy_bits() < ctx.prec:
            with working_precision(ctx.prec + 64):
                better = sharpened(self.polynomial, self._ball)
                self._ball = isolate(self.polynomial, lambda: self._isolating) if better is None else better
        return self._ball if self._ball.bits() <= ctx.prec + 128 else self._ball * 1


@dataclass(frozen=True)
class Ring:
    """Singularities on or above the real axis. All that come later have moduli above `outer`.

    Unless `is_exact`, their moduli are only known to lie between `inner` and `outer`.
    """

    members: list[Singularity]
    inner: arb
    outer: arb
    is_exact: bool


def singularities_of(coefficients: Sequence[fmpz_poly]) -> list[Singularity]:
    """All but the origin."""
    found = []
    for factor, multiplicity in coefficients[-1].factor()[1]:
        if factor[0]:
            checkpoint(STAGE)
            frobenius = cache(partial(Frobenius, coefficients, factor, multiplicity))
            with working_precision(_FIRST_BITS + 32):
                found += [Singularity(factor, ball, frobenius) for ball, _ in complex_roots(factor)]
    return found


def ratios_to(target: Singularity, others: Sequence[Singularity]) -> tuple[list[acb], int]:
    """With the precision that tells each of them well from 1."""
    bits = _FIRST_BITS
    while True:
        with working_precision(bits):
            ratios = [each.point() / target.point() for each in others]
            if all((ratio - 1).rel_accuracy_bits() > 32 for ratio in ratios):
                return ratios, bits
        bits *= 2


def _nearest(candidates: Sequence[Singularity]) -> Ring:
    moduli = sorted(((abs(each.point()), each) for each in candidates), key=lambda pair: pair[0].lower())
    members, outer = [], moduli[0][0].upper()
    for modulus, each in moduli:
        if modulus.lower() > outer:
            break
        members.append(each)
        outer = max(outer, modulus.upper())
    return Ring(members, moduli[0][0].lower(), outer, len(members) == 1)


def rings(singularities: Sequence[Singularity]) -> Iterator[Ring]:
    """Without the apparent singularities, at which every solution is analytic."""
    left, bits = [each for each in singularities if not each.is_below], _FIRST_BITS
    while left:
        checkpoint(STAGE)
        with working_precision(bits):
            ring = _nearest(left)
            if apparent := {each.frobenius for each in ring.members if each.frobenius().is_apparent}:
                left = [each for each in left if each.frobenius not in apparent]
                continue
            if not ring.is_exact:
                names = set()
                if bits >= _SUSPICIOUS_BITS:
                    names = {squared_modulus_name(each.polynomial, each.point()) for each in ring.members}
                if len(names) == 1 and None not in names:
                    ring = Ring(ring.members, ring.inner, ring.outer, True)
                elif None not in names or bits < _TIE_BITS:
                    bits = max(2 * bits, _SUSPICIOUS_BITS)
                    continue
        yield ring
        left, bits = [each for each in left if each not in ring.members], _FIRST_BITS
