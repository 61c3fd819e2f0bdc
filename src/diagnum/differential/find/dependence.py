"""The first dependence among G, θG, θ²G, …, modulo primes. Exact elimination swells far past the size of its result."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from flint import nmod_mat, nmod_poly

from ..effort import Effort
from ..operators import Operator, normalised
from ..prove.relations import Row
from .modular import MOST_PRIMES, lifted, primes

_DOING = "find the operator of a certificate"
_POINT = 0x1234567_89ABCDE
_TWIST = 0x5DEECE66D  # the arithmetic is modulo t^length - _TWIST, where no polynomial of ours is likely to vanish


def _first_dependent(rows: Iterator[Row], prime: int) -> tuple[list[Row], list[int]]:
    """The rows up to the first that depends on the others at one point, and symbols on which those are independent."""
    taken: list[Row] = []
    values = []
    while True:
        taken.append(next(rows))
        values.append({symbol: nmod_poly(entry, prime)(_POINT) for symbol, entry in taken[-1].items() if symbol >= 0})
        symbols = sorted({symbol for row in values for symbol in row})
        entries = [row.get(symbol, 0) for row in values for symbol in symbols]
        echelon, rank = nmod_mat(len(values), len(symbols), entries, prime).rref()
        if rank < len(taken):
            return taken, [
                next(s for s, entry in zip(symbols, row, strict=True) if entry) for row in echelon.tolist()[:rank]
            ]


def _denominator(fraction: nmod_poly, modulus: nmod_poly) -> nmod_poly:
    """Euclid's algorithm, stopped half way."""
    earlier, before, now = modulus, modulus * 0, modulus * 0 + 1
    while 2 * len(fraction) > len(modulus):
        quotient, rest = divmod(earlier, fraction)
        earlier, fraction, before, now = fraction, rest, now, before - quotient * now
    return now


def _image(rows: list[Row], symbols: list[int], effort: Effort, length: int, prime: int) -> list[nmod_poly] | None:
    """None if the operator's degree is not below half the length, or by bad luck."""
    modulus, order = nmod_poly([1], prime).left_shift(length) - _TWIST, len(symbols)

    def folded(value: nmod_poly) -> nmod_poly:
        while len(value) > length:
            value = value.truncate(length) + value.right_shift(length) * _TWIST
        return value

    def entries(symbol: int) -> list[nmod_poly]:
        return [folded(nmod_poly(row.get(symbol, []), prime)) for row in rows]

    each = 3e-6 + length**1.2 * 8e-8
    effort.spend(order * (order + 40) * each, _DOING)
    pending, pivots = list(map(entries, symbols)), []
    for k in range(order):
        pending.sort(key=lambda equation: not equation[k])
        common, inverse, _ = pending[0][k].xgcd(modulus)
        if not common.is_one():
            return None
        pivots.append([(j, folded(entry * inverse)) for j, entry in enumerate(pending.pop(0)) if j > k and entry])
        for equation in (equation for equation in pending if equation[k]):
            effort.spend(len(pivots[-1]) * each, _DOING)
            for j, entry in pivots[-1]:
                equation[j] = folded(equation[j] - equation[k] * entry)
    scales = [folded(nmod_poly(row[-1 - k], prime)) for k, row in enumerate(rows)]
    weights = {order: scales[-1].xgcd(modulus)[1]}
    for k in reversed(range(order)):
        weights[k] = -folded(sum((entry * weights[j] for j, entry in pivots[k]), modulus * 0))
    fractions = [folded(weights[k] * scale) for k, scale in enumerate(scales)]
    denominator = _denominator(sum(part * (_POINT**k % prime) for k, part in enumerate(fractions)), modulus)
    found = [folded(part * denominator) for part in fractions]
    return found if found[-1] and 2 * max(map(len, found)) < length else None


def guess_dependence(rows: Iterator[Row], effort: Effort) -> Operator | None:
    """Row k relates θᵏG, the symbol -1 - k, to a basis."""
    prime, length = next(primes()), 16
    taken, symbols = _first_dependent(rows, prime)
    while not (first := _image(taken, symbols, effort, length, prime)):
        length *= 2
    whole = lifted(partial(_image, taken, symbols, effort, 2 * max(map(len, first)) + 2), first, MOST_PRIMES)
    return normalised(whole) if whole else None
