"""Coefficients of a function of a few atoms, at a cost that is polynomial in the number of variables.

Inside the box the function equals a polynomial in its atoms. A monomial in the products is a product of functions of
one variable, so its coefficient is a product of their coefficients. The powers of the sum S separate too, since
Σ S^k·z^k/k! = ∏ exp(z·uᵢ). Variables that play the same part are computed once.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz

from ..algebra.graph import Node
from ..algebra.polynomials import terms_of
from ..runtime.budget import checkpoint
from .atoms import Atom, Atoms
from .cost import STAGE, Cost, cells_in, corner, number_bytes, product_seconds
from .series import series_cost, series_of
from .whole import Index

Role = tuple[int, tuple[Node | None, ...]]  # a variable's step, and its part in the sum and in each product


class Separated:
    def __init__(self, atoms: Atoms, steps: Sequence[int], bits: Callable[[int], float]) -> None:
        self.atoms, self.steps, self.bits = atoms, steps, bits
        parts = [dict(atom) for atom in (self.atoms.sum, *self.atoms.products)]
        self.roles: Counter[Role] = Counter(
            (step, tuple(part.get(index) for part in parts)) for index, step in enumerate(steps)
        )
        self.reach = [sum(steps[index] for index, _ in self.atoms.sum), *map(self._reach, self.atoms.products)]

    def _reach(self, product: Atom) -> int:
        """Past this power for each step along the diagonal, the product less its start has left the box."""
        vanishing = [self.steps[index] for index, factor in product if not self.atoms.origin(factor)]
        return min(vanishing) if vanishing else sum(self.steps[index] for index, _ in product)

    def describe(self, count: int) -> str:
        return "separation into functions of one variable"

    def cost(self, count: int) -> Cost:
        orders = corner(self.reach, count)
        outer_bits = min(self.bits(count), 4.0 * sum(orders) + self.bits(count) / len(self.steps))
        bits = self.bits(count) + outer_bits
        outer = self.outer_cost(orders, outer_bits)
        each, tables = 0.0, 0.0
        for step, parts in self.roles:
            length, own_bits = step * count, bits * step / sum(self.steps)
            one_product = 2e-6 + length * (0.2e-6 + own_bits * 3e-9)
            each += one_product * (len(parts) - 1) + count * (1e-6 + 1.5 * product_seconds(bits / 2, bits / 2))
            tables += length * sum(orders[1:]) * number_bytes(own_bits)
            if parts[0] is not None:
                each += length * one_product + count * (length * 0.5e-6 + orders[0] * (0.1e-6 + bits * 1e-9))
                tables += length * length * number_bytes(own_bits)
        seconds = outer.seconds + cells_in(orders) * (3e-6 + outer_bits * 20e-9) + cells_in(orders[1:]) * each
        return Cost(seconds + 0.5e-3, outer.memory + tables + count * number_bytes(bits / 2))

    def outer_cost(self, orders: Sequence[int], bits: float) -> Cost:
        return series_cost(self.atoms.outer, orders, bits)

    def line(self, function: Node, length: int) -> fmpq_mpoly:
        """The series of a function of one variable."""
        return series_of(function, [length - 1]).polynomial

    def _weights(self, terms: dict[Index, fmpq]) -> dict[Index, dict[int, fmpq]]:
        """The function as a polynomial in the atoms: for each monomial in the products, the powers of the sum."""
        for axis, start in enumerate(self.atoms.starts, 1):
            if start:
                terms = _shift(terms, axis, -start)
        weights: dict[Index, dict[int, fmpq]] = defaultdict(dict)
        for exponents, value in terms.items():
            weights[exponents[1:]][exponents[0]] = value * fmpz.fac_ui(exponents[0])
        return weights

    def run(self, count: int) -> list[Any]:
        return self.diagonal_of(terms_of(series_of(self.atoms.outer, corner(self.reach, count)).polynomial), count)

    def diagonal_of(self, outer: dict[Index, fmpq], count: int) -> list[fmpq]:
        weights = self._weights(outer)
        common = fmpz(1)  # clearing it spares a gcd in each sum below
        for row in weights.values():
            for value in row.values():
                common = common.lcm(value.q)
        variables = [(_Variable(role, count, self.line), repeats) for role, repeats in self.roles.items()]
        diagonal = [fmpq(0)] * count
        for done, (exponents, row) in enumerate(weights.items()):
            row = {power: value * common for power, value in row.items()}
            columns = [(variable.coefficients(exponents), repeats) for variable, repeats in variables]
            for m in range(count):
                checkpoint(STAGE, done / len(weights))
                if not all(column[m] for column, _ in columns):
                    continue
                total: Any = math.prod(column[m] ** repeats for column, repeats in columns)
                if self.atoms.sum:
                    diagonal[m] += sum(value * row[k] for k, value in enumerate(total.coeffs()) if value and k in row)
                else:
                    diagonal[m] += total * row[0]
        return [value / common for value in diagonal]


class _Variable:
    """One variable's share of each monomial in the atoms."""

    def __init__(self, role: Role, count: int, line: Callable[[Node, int], fmpq_mpoly]) -> None:
        self.step, parts = role
        self.length = self.step * (count - 1) + 1
        self.summand, *self.factors = [None if part is None else dense(line(part, self.length)) for part in parts]
        self.powers = [[fmpq_poly([1])] for _ in self.factors]

    def coefficients(self, exponents: Index) -> list[fmpq] | list[fmpq_poly]:
        """At each diagonal index, the coefficient of ∏ factor^exponent, times exp(z·summand) if there is one."""
        series = fmpq_poly([1])
        for factor, powers, exponent in zip(self.factors, self.powers, exponents, strict=True):
            if factor is not None:
                while len(powers) <= exponent:
                    checkpoint(STAGE)
                    powers.append(powers[-1].mul_low(factor, self.length))
                series = series.mul_low(powers[exponent], self.length)
        indices = range(0, self.length, self.step)
        if self.summand is None:
            return [series[index] for index in indices]
        table = [series]
        while table[-1]:
            checkpoint(STAGE)
            table.append(table[-1].mul_low(self.summand, self.length) / len(table))
        return [fmpq_poly([row[index] for row in table[: index + 1]]) for index in indices]


def dense(series: fmpq_mpoly) -> fmpq_poly:
    return _univariate({exponents[0]: value for exponents, value in terms_of(series).items()})


def _univariate(terms: dict[int, fmpq]) -> fmpq_poly:
    # Given fractions, FLINT would rescale the whole polynomial for each new denominator.
    common = fmpz(1)
    for value in terms.values():
        common = common.lcm(value.q)
    whole = [(terms[k] * common).p if k in terms else 0 for k in range(max(terms, default=-1) + 1)]
    return fmpq_poly(whole, common)


def _shift(terms: dict[Index, fmpq], axis: int, offset: fmpq) -> dict[Index, fmpq]:
    """The polynomial with `offset` added to one variable."""
    lines: dict[Index, dict[int, fmpq]] = defaultdict(dict)
    for exponents, value in terms.items():
        lines[exponents[:axis] + exponents[axis + 1 :]][exponents[axis]] = value
    shifted = {}
    for rest, line in lines.items():
        checkpoint(STAGE)
        for power, value in enumerate(_univariate(line)(fmpq_poly([offset, 1])).coeffs()):
            if value:
                shifted[(*rest[:axis], power, *rest[axis:])] = value
    return shifted
