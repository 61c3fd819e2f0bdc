"""The search for a certificate: elimination modulo one prime at one value of t shows which relations it needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import count
from random import Random

from ..effort import Effort
from ..prove.certificates import Certificate
from ..prove.relations import OUTSIDER, Relations, Terms
from .regions import Regions

_PRIME = 2**30 - 35  # one digit of Python's whole numbers
_DOING = "search for a certificate"

_Row = dict[int, int]


class _Echelon:
    """Eliminates the symbols of the highest level first, and remembers how each row was made."""

    def __init__(self, rows: list[_Row], levels: list[int], effort: Effort) -> None:
        self.rows, self.effort = rows, effort
        self.pivots: dict[int, int] = {}  # the row of each symbol, in the order of elimination
        self._history: list[list[tuple[int, int]]] = [[] for _ in rows]
        holders: dict[int, set[int]] = defaultdict(set)
        for index, row in enumerate(rows):
            for symbol in row:
                holders[symbol].add(index)
        queue = [(-levels[symbol], len(members), symbol) for symbol, members in holders.items()]
        heapify(queue)
        while queue:
            level, size, symbol = heappop(queue)
            if len(holders[symbol]) > size:
                heappush(queue, (level, len(holders[symbol]), symbol))
            elif members := holders.pop(symbol):
                self._eliminate(symbol, members, holders)

    def _eliminate(self, symbol: int, members: set[int], holders: dict[int, set[int]]) -> None:
        rows = self.rows
        index = self.pivots[symbol] = min(members, key=lambda index: len(rows[index]))
        members.remove(index)
        self.effort.spend((len(members) + 2) * (len(rows[index]) + 4) * 3.5e-7, _DOING)
        unit = pow(-rows[index][symbol], -1, _PRIME)
        entries = [(key, value, holders[key]) for key, value in rows[index].items() if key != symbol]
        for _, _, holding in entries:
            holding.remove(index)
        for other in members:
            row = rows[other]
            multiple = row.pop(symbol) * unit % _PRIME
            self._history[other].append((index, multiple))
            for key, value, holding in entries:
                if key not in row:
                    row[key] = value * multiple % _PRIME
                    holding.add(other)
                elif total := (row[key] + value * multiple) % _PRIME:
                    row[key] = total
                else:
                    del row[key]
                    holding.remove(other)

    def reduced(self, row: _Row, weights: dict[int, int]) -> list[int]:
        """The symbols that are left of a row. The multiples of the pivot rows that it takes are added to `weights`."""
        self.effort.spend(sum(len(self.rows[index]) for index in self.pivots.values()) * 1e-7, _DOING)
        row = defaultdict(int, row)
        for symbol, index in self.pivots.items():
            if value := row.get(symbol, 0) % _PRIME:
                multiple = value * pow(-self.rows[index][symbol], -1, _PRIME) % _PRIME
                weights[index] += multiple
                for key, entry in self.rows[index].items():
                    row[key] += entry * multiple
        return [symbol for symbol, value in row.items() if value % _PRIME]

    def sources(self, weights: dict[int, int]) -> list[int]:
        """The rows, as they were given, that make up a combination of the pivot rows."""
        used = []
        for index in reversed(self.pivots.values()):
            if weight := weights[index] % _PRIME:
                used.append(index)
                for earlier, multiple in self._history[index]:
                    weights[earlier] += weight * multiple
        return sorted(used)


class _Sampler:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.value = self.random.randrange(2, _PRIME)
        self._powers: dict[int, int] = {}

    def row(self, terms: Terms, scale: int = 1) -> _Row:
        row: _Row = {}
        for symbol, shift, value in terms:
            if shift not in self._powers:
                self._powers[shift] = pow(self.value, shift, _PRIME)
            row[symbol] = row.get(symbol, 0) + value * self._powers[shift]
        return {
            symbol: rest for symbol, value in row.items() if (rest := value * scale % _PRIME) and symbol != OUTSIDER
        }

    def combination(self, relations: list[Terms]) -> _Row:
        total: _Row = defaultdict(int)
        for terms in relations:
            for symbol, value in self.row(terms, self.random.randrange(1, _PRIME)).items():
                total[symbol] += value
        return total


def certificates(relations: Relations, effort: Effort) -> Iterator[Certificate]:
    """Raises the order of the poles until a basis is closed under differentiation. Ends only by a refusal."""
    regions = Regions(relations, effort)
    size = sum(map(len, relations.factors))
    for level in count(max(sum(relations.levels), min(len(regions.axes), 2) + 1)):
        before = effort.left
        effort.spend(1e-4, _DOING)
        sampler, labels, rows = _Sampler(level), [], []
        for label in regions.relations_below(level):
            effort.spend(1e-5 + size * 3e-6, _DOING)
            if row := sampler.row(relations.terms(label)):
                labels.append(label)
                rows.append(row)
        targets = [relations.diagonal()]
        echelon = _Echelon(rows, [sum(levels) for levels, _ in relations.symbols], effort)
        basis: list[int] = []
        weights: dict[int, int] = defaultdict(int)
        while new := [
            symbol for symbol in echelon.reduced(sampler.combination(targets), weights) if symbol not in basis
        ]:
            if any(sum(relations.symbols[symbol][0]) >= level for symbol in new):
                break
            basis += new
            targets = [relations.derivative(symbol) for symbol in new]
        else:
            yield Certificate(tuple(labels[index] for index in echelon.sources(weights)), tuple(basis))
        effort.require(2 * (before - effort.left), _DOING)  # the next level costs at least twice as much
