"""A monomial change of variables, invertible over the integers, after which given monomials have no negative power."""

from __future__ import annotations

from itertools import combinations, islice

from flint import fmpz_mat

from .laurent import Change, Vector, changed

_MOST_BASES = 500
_MOST_DIMENSION = 16  # for a search among bases


def nonnegative_coordinates(monomials: list[Vector], dimension: int) -> Change | None:
    if not all(monomials):
        return None
    distinct = [dict(items) for items in dict.fromkeys(tuple(sorted(vector.items())) for vector in monomials)]
    for chosen in islice(combinations(distinct, dimension), _MOST_BASES if dimension <= _MOST_DIMENSION else 0):
        change = _with_these_as_variables(chosen)
        if change and all(min(changed(vector, change).values()) > 0 for vector in distinct):
            return change
    return _by_lifting(distinct, dimension)


def _with_these_as_variables(chosen: tuple[Vector, ...]) -> Change | None:
    places = range(len(chosen))
    staying = {index: vector for vector in chosen for index in vector if vector == {index: 1}}
    others = iter([vector for vector in chosen if vector not in staying.values()])
    rows = [staying.get(place) or next(others) for place in places]
    matrix = fmpz_mat([[row.get(index, 0) for index in places] for row in rows])
    if abs(matrix.det()) != 1:
        return None
    return {old: {new: int(e) for new, e in enumerate(row) if e} for old, row in enumerate(matrix.inv().tolist())}


def _by_lifting(monomials: list[Vector], dimension: int) -> Change | None:
    """A variable that has no negative power is multiplied by one that has, as often as it takes."""
    change = {index: {index: 1} for index in range(dimension)}
    while negative := {index for vector in monomials for index, entry in vector.items() if entry < 0}:
        for index in sorted(negative):
            lacking = [vector for vector in monomials if vector.get(index, 0) < 0]
            if all(vector.keys() - negative for vector in lacking):
                break
        else:
            return None
        step: Change = {}
        for vector in lacking:
            clock = min(vector.keys() - negative)
            lift = max(-(vector[index] // vector[clock]), step.get(clock, {}).get(index, 0))
            step[clock] = {clock: 1, index: lift}
        monomials = [changed(vector, step) for vector in monomials]
        change = {old: changed(image, step) for old, image in change.items()}
    return change
