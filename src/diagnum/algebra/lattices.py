"""Lattices of exponents, and the sets of angles that they cut out of a torus. Vectors are sparse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import lcm, prod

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


class Congruences:
    """The angles θ with e·θ ≡ h/2 (mod 1) for each given pair (e, h), kept in echelon form.

    The vectors e generate a lattice. The solutions, if any, are a coset of the group that fixes its monomials.
    """

    def __init__(self, dimension: int, conditions: Iterable[tuple[Mapping[int, int], int]] = ()) -> None:
        self.dimension = dimension
        self.solvable = True
        self._rows: dict[int, Vector] = {}
        fixed: set[int] = set()  # variables whose angle is known to be zero
        for vector, half_turns in sorted(conditions, key=lambda condition: len(condition[0])):
            if half_turns % 2:
                self._insert({**vector, _HALF_TURNS: 1})
            elif not fixed.issuperset(vector):
                self._insert(dict(vector))
                if len(vector) == 1 and abs(*vector.values()) == 1:
                    fixed.update(vector)

    @classmethod
    def fixing(cls, dimension: int, vectors: Iterable[Mapping[int, int]]) -> Congruences:
        return cls(dimension, [(vector, 0) for vector in vectors])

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
        while (pivot := min((i for i in vector if i >= start and i in self._rows), default=None)) is not None:
            _add_in_place(vector, self._rows[pivot], -(vector[pivot] // self._rows[pivot][pivot]))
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
    def is_finite(self) -> bool:
        return len(self._rows) == self.dimension

    @property
    def size(self) -> int:
        """The number of solutions of a finite, solvable system: the index of the lattice."""
        return prod([row[pivot] for pivot, row in self._rows.items()])

    @property
    def is_trivial(self) -> bool:
        """Whether θ = 0 is the only solution."""
        rows = self._rows.items()
        return self.solvable and self.is_finite and all(r[i] == 1 and not r.get(_HALF_TURNS, 0) % 2 for i, r in rows)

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
        return lcm(*(entry.denominator for entry in (self.coordinates(vector) or {}).values()))

    def residue(self, vector: Mapping[int, int]) -> frozenset[tuple[int, int]]:
        """A label that two vectors share exactly when they differ by a vector of the lattice."""
        return frozenset(item for item in self._reduced(dict(vector)).items() if item[0] != _HALF_TURNS)

    def solutions(self, modulo: Congruences | None = None) -> Iterator[Angles]:
        """The solutions of a finite system: all, or one from each orbit of the group that fixes a finer lattice."""
        if self.is_trivial:
            yield (_NO_TURN,) * self.dimension
            return
        counts = {i: row[i] // (modulo._rows[i][i] if modulo else 1) for i, row in self._rows.items()}
        for number in range(prod(counts.values()) if self.solvable else 0):
            angles: dict[int, Fraction] = {_HALF_TURNS: Fraction(-1, 2)}
            for pivot in reversed(self.pivots):
                row = self._rows[pivot]
                number, choice = divmod(number, counts[pivot])
                if excess := choice - sum(entry * angles[i] for i, entry in row.items() if i in angles):
                    angles[pivot] = Fraction(excess, row[pivot]) % 1
            yield tuple(angles.get(index, _NO_TURN) for index in range(self.dimension))
