"""A graph on NumPy arrays of complex numbers. Where a value cannot be had, it is nan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq

from ...algebra.graph import Exponents, Kind, Node
from ...algebra.tape import monomial_value
from ..symbolic.guards import Guard
from ..values.evaluation import Evaluation
from ..values.functions import Function
from ..values.majorants import shifted

_FUNCTIONS: dict[str, Any] = {
    "asin": np.arcsin,
    "atan": np.arctan,
    "exprel": lambda u: np.where(abs(u) < 1e-12, 1, np.expm1(u) / u),
    "i": lambda u: 1j * u,
}
_BATCH = 8  # terms between tests of convergence


def _as_float(value: Any) -> Any:
    if not isinstance(value, fmpq):
        return value
    try:
        return np.complex128(int(value.p) / int(value.q))
    except OverflowError:
        return np.complex128(np.inf)


class OnArrays(Evaluation):
    def __init__(self, logarithms: Sequence[np.ndarray], most_terms: int = 160) -> None:
        super().__init__()
        self.point, self.most_terms = [np.exp(entry) for entry in logarithms], most_terms

    def array(self, node: Node) -> np.ndarray:
        return _as_float(self.value(node)) + 0 * sum(self.point)

    def monomial(self, exponents: Exponents) -> Any:
        return monomial_value(self.point, exponents)

    def large_power(self, base: fmpq, exponent: int) -> Any:
        return _as_float(base) ** float(exponent)

    def sum(self, terms: list[tuple[Any, fmpq]], start: fmpq) -> Any:
        if all(isinstance(value, fmpq) for value, _ in terms):
            return super().sum(terms, start)
        return super().sum([(_as_float(value), _as_float(weight)) for value, weight in terms], _as_float(start))

    def product(self, left: Any, right: Any) -> Any:
        return (
            left * right if isinstance(left, fmpq) and isinstance(right, fmpq) else _as_float(left) * _as_float(right)
        )

    def apply(self, function: Function, argument: Any, node: Node) -> Any:
        argument = _as_float(argument)
        if isinstance(function, str):
            return (_FUNCTIONS.get(function) or getattr(np, function))(argument)
        return (
            1 / self.whole_power(argument, -function, node)
            if isinstance(function, int)
            else argument ** _as_float(function)
        )

    def root(self, node: Node, coefficients: list[Any]) -> Any:
        moved, change = shifted([_as_float(entry) for entry in coefficients], _as_float(node.constant)), 0
        for _ in range(12):
            value, slope = moved[-1], 0
            for entry in reversed(moved[:-1]):
                value, slope = value * change + entry, slope * change + value
            change = change - value / slope
        return np.where(abs(value) < 1e-9, change + _as_float(node.constant), np.nan)

    def infinite(self, node: Node) -> Any:
        first, total = int(node.children[2].constant.p), fmpq(node.kind is Kind.BIG_PRODUCT)
        for start in range(first, first + self.most_terms, _BATCH):
            before, total = _as_float(total), self.joined(node, total, range(start, start + _BATCH), {})
            is_open = abs(_as_float(total) - before) > 1e-11 * abs(before)
            if start > first and not np.any(is_open):
                break
        return np.where(is_open, np.nan, _as_float(total))


def are_clear(guards: Sequence[Guard], at: OnArrays) -> np.ndarray:
    """For points that run round a circle along the last axis: whether each guard seems to hold on its disc."""
    clear = np.ones(np.shape(sum(at.point))[:-1], dtype=bool)
    for guard in guards:
        values = at.array(guard.node)
        angles = np.angle(values)
        jumps = np.round((np.roll(angles, 1, axis=-1) - angles) / (2 * np.pi))
        clear &= np.isfinite(values).all(axis=-1)
        clear &= ~jumps.any(axis=-1) if guard.is_branch else jumps.sum(axis=-1) == 0
    return clear
