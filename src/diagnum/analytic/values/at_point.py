"""A graph at a point, in balls, with as many derivatives as the point's coordinates carry.

Logarithms and powers take their principal values, and an argument that may lie on a cut is an error. So a result
proves that this formula is analytic near the point. That it is the origin's branch is for the provers to show.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache, reduce
from operator import mul
from typing import Any
from weakref import WeakKeyDictionary

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from ...algebra.graph import Exponents, Kind, Node
from ...algebra.tape import integer_power
from ...algebra.walks import variables_of
from ...numbers.precision import working_precision
from .evaluation import Evaluation
from .functions import Function, OutsideDomain, disc, is_off_cut, logarithm, taylor
from .majorants import Majorant, shifted
from .models import MODEL_BITS, Model, model_of
from .rings import Graded, Jet, centre_of, composed, order_of, with_centre

Radii = tuple[tuple[int, int], ...]  # each as a mantissa and an exponent
_MARGIN_BITS = 9  # Cauchy's bound on a tail's derivatives uses radii that are larger by 2^-this


def _rounded_up(radius: arb) -> tuple[int, int]:
    if not radius.is_finite():
        raise OutsideDomain
    mantissa, exponent = map(int, radius.upper().man_exp())
    excess = mantissa.bit_length() - _MARGIN_BITS - 1
    return (mantissa >> excess if excess > 0 else mantissa << -excess) + 2, exponent + excess


@lru_cache(maxsize=256)
def _cut(node: Node, radii: Radii, bits: int) -> tuple[int, arb]:
    with working_precision(64):
        return Majorant([arb(radius) for radius in radii]).tails.cut(node, bits)


@lru_cache(maxsize=256)
def _contraction(node: Node, radii: Radii) -> tuple[arb, arb, acb]:
    with working_precision(64):
        return Majorant([arb(radius) for radius in radii]).contraction(node)


@lru_cache(maxsize=256)
def _variables(node: Node) -> tuple[int, ...]:
    return tuple(sorted(variables_of(node)))


_models: WeakKeyDictionary[Node, tuple[Model | None, arb]] = WeakKeyDictionary()


def _model(node: Node, radius: arb) -> Model | None:
    """The widest so far, which is kept with the least radius for which none was found."""
    model, too_wide = _models.get(node, (None, arb.pos_inf()))
    if model and radius <= model.radius:
        return model
    if not radius < too_wide:
        return None
    (index,) = _variables(node)
    wider = model_of(node, index, (radius * 1.02).upper(), lambda count: taylor_of(node, index, acb(0), count))
    _models[node] = (wider, too_wide) if wider else (model, radius)
    return wider


@contextmanager
def series_of_length(length: int) -> Iterator[None]:
    """FLINT cuts every series at one global length. The lock on the precision guards it too."""
    with working_precision(ctx.prec):
        before, ctx.cap = ctx.cap, max(ctx.cap, length)
        try:
            yield
        finally:
            ctx.cap = before


def turned_logarithm(ball: acb, angle: float) -> acb:
    """The logarithm whose imaginary part is within π of the angle."""
    return logarithm(ball * acb(0, -angle).exp()) + acb(0, angle) if angle else logarithm(ball)


class AtPoint(Evaluation):
    """`point` holds balls, or series in balls. Raises OutsideDomain.

    `sheets` gives the rough argument of each base whose logarithm is not the principal one. With `is_lenient`, a
    positive power of a ball on the cut is the disc that holds its values on every branch, and proves nothing analytic.
    So is the root in asin u near u = ±1.
    `memory` keeps Taylor series of infinite sums and products between evaluations with the same centres.
    """

    def __init__(
        self,
        point: Sequence[Any],
        sheets: Mapping[Node, float] | None = None,
        is_lenient: bool = False,
        memory: dict[Node, list[acb]] | None = None,
    ) -> None:
        super().__init__()
        self.point, self.sheets, self.is_lenient = point, sheets or {}, is_lenient
        self.order = order_of(point[0])
        self.memory = {} if memory is None else memory

    def ball(self, node: Node) -> acb:
        if not (ball := centre_of(self.value(node))).is_finite():
            raise OutsideDomain
        return ball

    def monomial(self, exponents: Exponents) -> Any:
        factors = [integer_power(self.point[i], e) if e > 0 else self._through(e, self.point[i]) for i, e in exponents]
        return reduce(mul, factors)

    def whole_power(self, base: Any, exponent: int, node: Node) -> Any:
        if isinstance(base, acb_series) and exponent < 0 and base[0].abs_lower() > 0:
            return super().whole_power(base.inv(), -exponent, node)
        is_line = isinstance(base, acb_series) and base.length() == 2
        if is_line and exponent > 0 and base[0].is_zero():
            return acb_series(
                acb_poly([integer_power(base[1], exponent)]).left_shift(min(exponent, base.prec)), prec=base.prec
            )
        if exponent > 3 and (is_line or isinstance(base, Jet)):
            return self.apply(exponent, base, node)
        return super().whole_power(base, exponent, node)

    def apply(self, function: Function, argument: Any, node: Node) -> Any:
        at, log = centre_of(argument), None
        if node in self.sheets and (function == "log" or isinstance(function, fmpq | acb)):
            log = turned_logarithm(at, self.sheets[node])
        elif self.is_lenient and isinstance(function, fmpq) and function > 0 and not is_off_cut(at):
            return disc(at.abs_upper() ** arb(function))
        elif self.is_lenient and function == "asin" and not is_off_cut(square := 1 - at * at):
            if not square.abs_upper() < 1:
                raise OutsideDomain
            # Then Re u is not 0, and asin u = ±(π/2 - asin √(1 - u²)).
            return at.real.sgn() * arb.pi() / 2 + disc(square.abs_upper().sqrt().asin())
        return self._through(function, argument, log)

    def _through(self, function: Function, argument: Any, log: acb | None = None) -> Any:
        coefficients = taylor(function, centre_of(argument), order_of(argument) + 1, log)
        is_long = isinstance(argument, Graded) and len(coefficients) > 3
        return (is_long and argument.through(function, *coefficients[:2])) or composed(coefficients, argument)

    def _radii(self, node: Node) -> Radii:
        used = _variables(node)
        return tuple(_rounded_up(abs(centre_of(self.point[i]))) if i in used else (1, 0) for i in range(used[-1] + 1))

    def infinite(self, node: Node) -> Any:
        used = _variables(node)
        own = self.point[used[0]]
        is_rough = ctx.prec <= MODEL_BITS and isinstance(own, acb | Jet) and not centre_of(own).imag.is_zero()
        if len(used) == 1 and is_rough and (model := _model(node, abs(centre_of(own).mid()) * 1.005)):
            return composed(model.taylor(centre_of(own), self.order + 1), own)
        if len(used) == 1 and self.order and not isinstance(own, acb_series):
            if len(self.memory.get(node, ())) <= self.order:
                self.memory[node] = taylor_of(node, used[0], centre_of(own), self.order + 1)
            return composed(self.memory[node], own)
        radii = self._radii(node)
        stop, bound = _cut(node, radii, ctx.prec + (_MARGIN_BITS + 2) * self.order)
        # Balls round zero never cancel, so this is a majorant of every series that obeys Cauchy's bounds.
        changes = (
            with_centre(self.point[i], acb(0)) * disc(1 / (arb(radii[i]) - abs(centre_of(self.point[i]))))
            for i in (used if self.order else ())
        )
        tail = composed([disc(bound)] * (self.order + 1), sum(changes))
        head = self.head(node, stop)
        return tail + head if node.kind is Kind.BIG_SUM else (tail + 1) * head

    def root(self, node: Node, coefficients: list[Any]) -> Any:
        radius, rise, slope = _contraction(node, self._radii(node))
        moved = acb_poly(shifted([centre_of(entry) for entry in coefficients], node.constant))
        derivative, guess = moved.derivative(), acb(0)
        for _ in range(12 + ctx.prec.bit_length()):
            better = (guess - moved(guess) / derivative(guess)).mid()
            guess = better if abs(better) < radius else (guess - moved(guess) / slope).mid()
        if not abs(guess) <= radius:
            raise OutsideDomain
        change = guess + disc(abs(moved(guess) / slope) / (1 - rise))
        root = change + node.constant
        if not self.order:
            return root
        inverse = taylor(-1, derivative(change), 1)[0]
        for _ in range(self.order):  # each step fixes one more order
            residual = coefficients[-1]
            for entry in reversed(coefficients[:-1]):
                residual = root * residual + entry
            root = with_centre(residual, acb(0)) * -inverse + root
        return root


def taylor_of(node: Node, index: int, at: acb, count: int) -> list[acb]:
    """The first Taylor coefficients of a function of one variable."""
    with series_of_length(count):
        series = AtPoint([acb_series([at, 1][:count], prec=count)] * (index + 1)).value(node)
        return (
            [series[n] for n in range(count)]
            if isinstance(series, acb_series)
            else [acb(series), *[acb(0)] * count][:count]
        )


def jets_at(
    nodes: Sequence[Node], point: Sequence[Any], order: int, sheets: Mapping[Node, float] | None = None
) -> list[Jet]:
    """Of u ↦ node(point·exp u) at 0, to the first or the second order."""
    balls = [acb(entry) for entry in point]
    at = AtPoint([Jet(x, {i: x}, {(i, i): x} if order > 1 else None) for i, x in enumerate(balls)], sheets)
    values = [at.value(node) for node in nodes]
    return [value if isinstance(value, Jet) else Jet(acb(value), {}, {}) for value in values]


def gradient_of(jet: Jet, dimension: int) -> list[acb]:
    return [jet.slopes.get(i, acb(0)) for i in range(dimension)]


def hessian_of(jet: Jet, dimension: int) -> list[list[acb]]:
    curves, zero = jet.curves or {}, acb(0)
    return [[curves.get((min(i, j), max(i, j)), zero) for j in range(dimension)] for i in range(dimension)]
