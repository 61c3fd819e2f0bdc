"""Exponents that certainly occur in a series whose coefficients have one sign. Leaving any out is always safe."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...algebra.graph import Exponents
from ...algebra.lattices import Congruences, Vector, combine

Witnesses = frozenset[Exponents]
_FEW = 24
_EACH = 6  # for each variable, so that a long sum of functions of one variable is left as it is


def _degree(exponents: Exponents) -> tuple[int, Exponents]:
    return sum(exponent for _, exponent in exponents), exponents


def shifted(witnesses: Iterable[Exponents], by: Exponents, multiple: int = 1) -> Witnesses:
    return frozenset(tuple(sorted(combine(dict(entry), dict(by), multiple).items())) for entry in witnesses)


def _ends(witnesses: Witnesses) -> set[Exponents]:
    return {min(witnesses, key=_degree), max(witnesses, key=_degree)} if witnesses else set()


def _spanning(entries: Sequence[Exponents]) -> list[Exponents]:
    """Some with the same lattice of differences."""
    kept, steps = [entries[0]], list[Vector]()
    lattice = Congruences(0)
    for entry in entries:
        if lattice.residue(step := combine(dict(entry), dict(entries[0]), -1)):
            kept.append(entry)
            steps.append(step)
            lattice = Congruences.fixing(0, steps)
    return kept


def _fewer(witnesses: Witnesses) -> Witnesses:
    """Enough remain for the lattice, even if those of low degree are then subtracted."""
    if len(witnesses) <= _FEW + _EACH * len({index for entry in witnesses for index, _ in entry}):
        return witnesses
    entries = sorted(witnesses, key=_degree)
    return frozenset([*_spanning(entries), *_spanning(entries[::-1])])


def thinned(witnesses: Witnesses) -> Witnesses:
    """Without the constant term."""
    return _fewer(witnesses - {()})


def of_powers(witnesses: Witnesses, powers: Iterable[int]) -> Witnesses:
    """Of a sum of these positive powers of the series."""
    return _fewer(frozenset().union(*[shifted(witnesses, end, j - 1) for j in powers for end in _ends(witnesses)]))


def of_product(factors: Sequence[Witnesses]) -> Witnesses:
    total: Witnesses = frozenset([()])
    for factor in factors:
        pairs = ((total, factor), (factor, total))
        total = _fewer(frozenset().union(*[shifted(left, end) for left, right in pairs for end in _ends(right)]))
    return total
