"""Certified points, and their exact coordinates where those can be recognised and proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from flint import acb, arb, ctx

from ...algebra.derivatives import gradient
from ...algebra.graph import Node
from ...algebra.lattices import Angles
from ...numbers.linear import is_nonzero
from ...numbers.precision import working_precision
from ...numbers.roots import root_of_unity
from .krawczyk import CertifiedPoint, certify

if TYPE_CHECKING:
    from ...numbers.recognition import Element

USUAL_DEGREE = 24
_SMALL_DEGREE = 6
_MANY_BITS = 100_000
_MOST_EXACT_DIMENSION = 40


def rotated(coordinates: Sequence[Any], angles: Angles) -> list[Any]:
    if not any(angles):
        return list(coordinates)
    turned = [entry * root_of_unity(angle) for entry, angle in zip(coordinates, angles, strict=True)]
    return turned if all(isinstance(entry, arb) for entry in turned) else [acb(entry) for entry in turned]


class Anchor:
    """A certified point. With `copies` > 1 it is (t, …, t), for a point t certified on that line."""

    def __init__(self, certificate: CertifiedPoint, copies: int = 1) -> None:
        self.certificate = certificate
        self.copies = copies
        self._exact: dict[int, list[Element] | None] = {}
        self._from_exact: tuple[int, list[Any]] = 0, []

    @property
    def is_real(self) -> bool:
        return self.certificate.is_real

    def shortcut(self) -> list[Element] | None:
        """At very many digits, exact arithmetic in a small number field is far cheaper than balls."""
        if ctx.prec <= _MANY_BITS:
            return None
        point = self.exact_coordinates(_SMALL_DEGREE)
        return point if point and point[0].field.degree <= _SMALL_DEGREE else None

    def _enclosure(self) -> list[Any]:
        return self.certificate.coordinates()

    def _exact_point(self, most_degree: int) -> list[Element] | None:
        return _exact_point(self.certificate, most_degree)

    def _distinct_coordinates(self) -> list[Any]:
        if ctx.prec <= _MANY_BITS or (exact := self.shortcut()) is None:
            return self._enclosure()
        if self._from_exact[0] != ctx.prec:
            balls = [entry.ball() for entry in exact[: len(exact) // self.copies]]
            self._from_exact = ctx.prec, [ball.real if self.is_real else ball for ball in balls]
        return self._from_exact[1]

    def coordinates(self) -> list[Any]:
        return self._distinct_coordinates() * self.copies

    def radii(self) -> list[arb]:
        return [abs(entry) for entry in self._distinct_coordinates()] * self.copies

    def logarithms(self) -> list[acb]:
        return [acb(entry.mid()).log() for entry in self._enclosure()] * self.copies

    def negative_variables(self) -> set[int]:
        """Of a real point. Its balls are tight in the relative sense, so none contains zero."""
        return {index for index, entry in enumerate(self.coordinates()) if entry < 0}

    def exact_coordinates(self, most_degree: int = USUAL_DEGREE) -> list[Element] | None:
        if most_degree not in self._exact:
            known = next((point for point in self._exact.values() if point), None)
            self._exact[most_degree] = known or self._exact_point(most_degree)
        point = self._exact[most_degree]
        return point and point * self.copies


def anchor_through(
    factors: Sequence[Node], direction: Sequence[int], enclose: Callable[[], list[Any]]
) -> Anchor | None:
    """A certificate of its own for the critical point whose balls `enclose` gives at the working precision."""
    for bits in (256, 2048):
        with working_precision(bits):
            point = enclose()
            certificate = certify(factors, direction, [acb(entry.mid()).log() for entry in point])
            if certificate and certificate.isolates(point):
                return Anchor(certificate)
    return None


def _exact_point(certificate: CertifiedPoint, most_degree: int) -> list[Element] | None:
    from ...numbers.recognition import recognise
    from .exact_roots import exact_root, polynomial_in

    system = certificate.system
    if len(system.direction) == 1 and (polynomial := polynomial_in(system.factors[0])) is not None:
        return exact_root(polynomial, certificate.coordinates, most_degree)
    if len(system.direction) > _MOST_EXACT_DIMENSION:
        return None
    return recognise(lambda: list(map(acb, certificate.coordinates())), partial(is_the_point, certificate), most_degree)


def is_the_point(certificate: CertifiedPoint, guess: list[Element]) -> bool:
    """The proof of a guess: it solves the critical equations exactly, and lies in the certificate's box."""
    system = certificate.system
    if len(system.tapes) == 1:  # without a division, which is slow in a large field
        (value, slopes), (first, *_) = gradient(system.tapes[0], guess), system.direction
        residual = [value, *(s * first - slopes[0] * a for s, a in zip(slopes, system.direction, strict=True))]
    elif (multipliers := system.multipliers(guess)) is None:
        return False
    else:
        residual = system.residual([*guess, *multipliers])
    if any(map(is_nonzero, residual)) or (system.is_real and not all(entry.is_real() for entry in guess)):
        return False
    with working_precision(max(ctx.prec, 4096)):
        return certificate.isolates([entry.ball().real if system.is_real else entry.ball() for entry in guess])
