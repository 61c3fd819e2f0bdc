"""Lattices of exponents, and the sets of angles that they cut out of a torus. Vectors are sparse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import repeat
from math import gcd, prod

Vector = dict[int, int]
Angles = tuple[Fraction, ...]  # in turns

# Each row keeps its right-hand side in this extra column, which sorts after every variable.
_HALF_TURNS = 1 << 60
_NO_TURN = Fraction(0)


def combine(left: Mapping[int, int], right: Mapping[int, int], multiple: int = 1) -> Vector:
    """left + multiple·right."""
    result = dict(left)
    _add_in_place(result, right, multiple)
    return result


def _add_in_place(target: Vector, source: Mapping[int, int], multiple: int) -> None:
    for index, entry in source.items():
        if total := target.get(index, 0) + multiple * entry:
            target[index] = total
        else:
            target.pop(index, None)


def sparse(entries: Iterable[int]) -> Vector:
    return {index: entry for index, entry in enumerate(entries) if entry}


def _length_of_vector(condition: tuple[Mapping[int, int], int]) -> int:
    return len(condition[0])


class Congruences:
    """The angles θ with e·θ ≡ h/2 (mod 1) for each given pair (e, h), kept in echelon form.

    The vectors e generate a lattice. The solutions, if any, are a coset of the group that fixes its monomials.
    """

    def __init__(self, dimension: int, conditions: Iterable[tuple[Mapping[int, int], int]] = ()) -> None:
        self.dimension = dimension
        self.solvable = True
        self._rows: dict[int, Vector] = {}
        fixed: set[int] = set()  # variables whose angle is known to be zero
        for vector, half_turns in sorted(conditions, key=_length_of_vector):
            if half_turns % 2:
                self._insert({**vector, _HALF_TURNS: 1})
            elif not fixed.issuperset(vector):
                self._insert(dict(vector))
                if len(vector) == 1 and abs(*vector.values()) == 1:
                    fixed.update(vector)
        self.is_finite = len(self._rows) == dimension
        self.size = 1  # the number of solutions of a finite, solvable system: the index of the lattice
        self._has_half_turns = False
        for pivot, row in self._rows.items():
            self.size *= row[pivot]
            self._has_half_turns |= row.get(_HALF_TURNS, 0) % 2 == 1

    @classmethod
    def fixing(cls, dimension: int, vectors: Iterable[Mapping[int, int]]) -> Congruences:
        return cls(dimension, zip(vectors, repeat(0)))

    def _insert(self, vector: Vector) -> None:
        while vector:
            pivot = min(vector)
            if pivot == _HALF_TURNS:
                self.solvable &= vector[pivot] % 2 == 0
                return
            row = self._rows.get(pivot)
            if row is not None:
                _add_in_place(vector, row, -(vector[pivot] // row[pivot]))
                if pivot not in vector:
                    continue
            # Reducing the tail keeps the entries from growing in Euclid's algorithm.
            vector = vector if vector[pivot] > 0 else combine({}, vector, -1)
            self._rows[pivot] = self._reduced(vector, pivot + 1) if len(vector) > 1 else vector
            vector = row or {}

    def _reduced(self, vector: Vector, start: int = 0) -> Vector:
        while later := [index for index in vector if index >= start and index in self._rows]:
            row = self._rows[pivot := min(later)]
            if multiple := vector[pivot] // row[pivot]:
                _add_in_place(vector, row, -multiple)
            start = pivot + 1
        return vector

    def conditions(self) -> list[tuple[Vector, int]]:
        rows = [dict(self._rows[pivot]) for pivot in self.pivots]
        return [(row, half_turns) for row in rows for half_turns in [row.pop(_HALF_TURNS, 0) % 2]]

    def basis(self) -> list[Vector]:
        return [vector for vector, _ in self.conditions()]

    def meet(self, *others: Congruences) -> Congruences:
        """The angles that satisfy all the systems."""
        if not others:
            return self
        systems = (self, *others)
        both = Congruences(self.dimension, [condition for system in systems for condition in system.conditions()])
        both.solvable &= all(system.solvable for system in systems)
        return both

    def shifted(self, flipped: Iterable[int]) -> Congruences:
        """The solutions moved by half a turn in the given variables."""
        flipped = set(flipped)
        moved = [(vector, h + sum(e for i, e in vector.items() if i in flipped)) for vector, h in self.conditions()]
        result = Congruences(self.dimension, moved)
        result.solvable = self.solvable
        return result

    @property
    def pivots(self) -> list[int]:
        """Variables on which the projection of the lattice's span is one to one."""
        return sorted(self._rows)

    @property
    def is_trivial(self) -> bool:
        """Whether θ = 0 is the only solution."""
        return self.solvable and self.is_finite and self.size == 1 and not self._has_half_turns

    def coordinates(self, vector: Mapping[int, int]) -> dict[int, Fraction] | None:
        """The vector in the basis, by pivot, or None if it lies outside the span."""
        rest: dict[int, Fraction] = {index: Fraction(entry) for index, entry in vector.items()}
        found = {}
        for pivot in self.pivots:
            if rest.get(pivot):
                row = self._rows[pivot]
                found[pivot] = multiple = rest[pivot] / row[pivot]
                for index, entry in row.items():
                    rest[index] = rest.get(index, 0) - multiple * entry
        return None if any(entry for index, entry in rest.items() if index != _HALF_TURNS) else found

    def order_of(self, vector: Mapping[int, int]) -> int:
        """The least positive multiple of a vector of the span that lies in the lattice."""
        order, rest = 1, dict(vector)
        for pivot in self.pivots:
            if entry := rest.get(pivot):
                row = self._rows[pivot]
                if (scale := row[pivot] // gcd(entry, row[pivot])) > 1:
                    order, rest = order * scale, combine({}, rest, scale)
                _add_in_place(rest, row, -(rest[pivot] // row[pivot]))
        return 1 if rest.keys() - {_HALF_TURNS} else order

    def residue(self, vector: Mapping[int, int]) -> frozenset[tuple[int, int]]:
        """A label that two vectors share exactly when they differ by a vector of the lattice."""
        return frozenset(item for item in self._reduced(dict(vector)).items() if item[0] != _HALF_TURNS)

    def solutions(self, modulo: Congruences | None = None) -> Iterator[Angles]:
        """The solutions of a finite system: all, or one from each orbit of the group that fixes a finer lattice."""
        if self.is_trivial:
            yield (_NO_TURN,) * self.dimension
            return
        rows = [(pivot, self._rows[pivot]) for pivot in reversed(self.pivots)]
        counts = [row[pivot] // (modulo._rows[pivot][pivot] if modulo else 1) for pivot, row in rows]
        whole = 2 * self.size  # every angle is a whole number of so many parts of a turn
        fractions = {0: _NO_TURN}
        for number in range(prod(counts) if self.solvable else 0):
            parts = {_HALF_TURNS: -self.size}
            for (pivot, row), count in zip(rows, counts, strict=True):
                number, excess = number // count, number % count * whole
                for index, entry in row.items():
                    excess -= entry * parts.get(index, 0)
                parts[pivot] = part = excess // row[pivot] % whole
                if part not in fractions:
                    fractions[part] = Fraction(part, whole)
            yield tuple([fractions[parts.get(index, 0)] for index in range(self.dimension)])
