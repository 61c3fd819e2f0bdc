"""The first positive zero in the size, when every mark is 1, of anything that a function divides by or branches at."""

from __future__ import annotations

from flint import acb, arb, ctx

from ...algebra.graph import Node
from ...analytic.prove.domain import Domain
from ...analytic.symbolic.guards import Guard
from ...analytic.values.at_point import AtPoint, gradient_of, jets_at
from ...analytic.values.functions import OutsideDomain
from ...errors import Reason, Refusal
from ...numbers.precision import NeedsPrecision, working_precision
from ...runtime.budget import checkpoint

_BITS = 128
_HALVINGS = 48
_EDGE_HALVINGS = 3  # infinite sums converge ever more slowly towards the edge of their domain
_FIRST, _LAST = 2.0**-64, 2.0**64


def _point(radius: arb | float, dimension: int) -> list[arb]:
    return [arb(radius), *[arb(1)] * (dimension - 1)]


def _failing(domain: Domain, radius: float) -> list[Guard] | None:
    """The first guard that is not positive there, in a list. None if the infinite sums may not converge."""
    point = _point(radius, domain.dimension)
    if not domain.has_majorants(point):
        return None
    at = AtPoint([acb(entry) for entry in point])
    for guard in domain.guards:
        form = domain.form(guard)
        try:
            if not at.ball(form.level if form else guard.node).real > 0:
                return [guard]
        except OutsideDomain:
            return None
    return []


def first_zero(domain: Domain) -> tuple[Guard, float]:
    """A proposal: the guard, and about where it changes its sign."""
    with working_precision(_BITS):
        if _failing(domain, _FIRST) != []:
            raise Refusal(
                Reason.NOT_APPLICABLE,
                "With every mark set to 1 the function is singular at size 0, so the objects of one size may have no "
                "finite total. Is the size variable the right one?",
            )
        low = high = _FIRST
        while high < _LAST and _failing(domain, high) == []:
            checkpoint("looking for the dominant singularity")
            low, high = high, high * (1.04 if 2**-8 < high < 2**5 else 1.5)
        found = _failing(domain, high)
        for halvings in range(_HALVINGS):
            if not found and halvings == _EDGE_HALVINGS:
                break
            middle = (low + high) / 2
            if (there := _failing(domain, middle)) == []:
                low = middle
            else:
                high, found = middle, there
    if found:
        return found[0], high
    where = " within the domain that is proved for its sums, products and roots of equations" * (found is None)
    raise Refusal(
        Reason.NOT_APPLICABLE,
        f"With every mark set to 1 no simple pole or branch point was found at a positive size{where}. The mean need "
        "not grow in proportion to n, nor the law be Gaussian.",
    )


class SimpleZero:
    """The one zero of a function of the size in a small interval, by Newton's method on balls."""

    def __init__(self, level: Node, dimension: int, guess: float) -> None:
        self.level, self.dimension = level, dimension
        with working_precision(_BITS):
            for width in (2.0**-30, 2.0**-42):
                box = arb(guess, guess * width)
                if (step := self._newton(box)) is not None and box.contains_interior(step):
                    self._radius = step
                    return
        raise Refusal(
            Reason.NOT_SMOOTH,
            "With every mark set to 1 the nearest singularity is not a simple zero of one factor. The limit law need "
            "not be Gaussian.",
        )

    def _newton(self, box: arb) -> arb | None:
        """It holds every zero in the box."""
        try:
            value = AtPoint([acb(entry) for entry in _point(box.mid(), self.dimension)]).ball(self.level).real
            (jet,) = jets_at([self.level], _point(box, self.dimension), 1)
        except OutsideDomain:
            return None
        slope = gradient_of(jet, self.dimension)[0].real / box
        return None if slope.contains(0) or not slope.is_finite() else box.mid() - value / slope

    def point(self) -> list[arb]:
        """(r, 1, …, 1), to about the working precision."""
        while self._radius.rel_accuracy_bits() < ctx.prec - 8:
            step = self._newton(self._radius)
            if step is None:
                raise NeedsPrecision("refine the singularity")
            if not 2 * step.rad() < self._radius.rad():
                break
            self._radius = step
        return _point(self._radius, self.dimension)
