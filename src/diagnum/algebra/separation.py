"""Functions of many variables as functions of a few: of sums and products whose every part has one variable."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import gcd
from typing import Any

from .graph import Kind, Node, add, monomial, multiply, require_rational, variable
from .walks import ordered, rename

_FEW = 2  # variables, which are better kept than gathered


@dataclass(frozen=True)
class Gathered:
    """The sum or the product of one function of each variable in `parts`. Each is written in variable 0."""

    is_product: bool
    parts: tuple[tuple[int, Node], ...]


@dataclass(frozen=True)
class Separation:
    """Function j is outer[j](the `kept` variables, then the `gathered` values); the last is also times `weights`."""

    kept: tuple[int, ...]
    gathered: tuple[Gathered, ...]
    outer: tuple[Node, ...]
    weights: Gathered


class _Separator:
    def __init__(self, kept: Sequence[int]) -> None:
        self.kept = {old: new for new, old in enumerate(kept)}
        self.gathered: dict[Gathered, int] = {}
        self.alone: dict[Node, int] = {}  # the nodes that depend on one variable, which is not kept
        self.images: dict[Node, Node] = {}

    def split(self, node: Node) -> tuple[list[tuple[int, Node, Any]], list[tuple[Node, Any]]]:
        """The parts in one variable each, and the images of the others. A monomial is a product of its variables."""
        own, others = [], []
        pending = list(node.parts) if node.kind is not Kind.MONOMIAL else [(node, 1)]
        for child, number in pending:
            if child.kind is Kind.MONOMIAL and node.kind is not Kind.SUM:
                own += [(i, variable(0), e * number) for i, e in child.parts if i not in self.kept]
                others.append((monomial((self.kept[i], e) for i, e in child.parts if i in self.kept), number))
            elif child in self.alone:
                own.append((self.alone[child], rename(child, {self.alone[child]: 0}), number))
            else:
                others.append((self.image(child), number))
        return sorted(own, key=lambda part: (part[0], part[1].rank)), others

    def image(self, node: Node) -> Node:
        if node not in self.images:
            own, others = self.split(node)
            is_product = node.kind is not Kind.SUM
            if own:
                # Multiples of one sum, and powers of one product, are gathered once.
                first = own[0][2]
                scale = gcd(*(number for *_, number in own)) * (1 if first > 0 else -1) if is_product else first
                group = _gather([(i, part, n // scale if is_product else n / scale) for i, part, n in own], is_product)
                others.append((variable(len(self.kept) + self.gathered.setdefault(group, len(self.gathered))), scale))
            self.images[node] = multiply(others) if is_product else add(others, node.constant)
        return self.images[node]

    def read(self, functions: Sequence[Node]) -> None:
        for node in ordered(*functions):
            used = {i for i, _ in node.parts} if node.kind is Kind.MONOMIAL else set(map(self.alone.get, node.children))
            if len(used) == 1 and (index := used.pop()) is not None and index not in self.kept:
                self.alone[node] = index


def _gather(own: Sequence[tuple[int, Node, Any]], is_product: bool) -> Gathered:
    by_variable: dict[int, list[tuple[Node, Any]]] = {}
    for index, part, number in own:
        by_variable.setdefault(index, []).append((part, number))
    return Gathered(
        is_product, tuple((i, (multiply if is_product else add)(parts)) for i, parts in by_variable.items())
    )


def separate(factors: Sequence[Node], amplitude: Node, kept: Collection[int], most: int) -> Separation | None:
    """Of the factors and then the amplitude. None if the outer functions would have more than `most` variables."""
    require_rational(*factors, amplitude)
    kept = set(kept)
    while len(kept) <= most:
        separator = _Separator(sorted(kept))
        separator.read([*factors, amplitude])
        outer = [separator.image(factor) for factor in factors]
        scaled = amplitude.kind is Kind.SUM and len(amplitude.parts) == 1 and not amplitude.constant
        product, scalar = amplitude.parts[0] if scaled else (amplitude, 1)
        if product.kind is not Kind.SUM:
            own, others = separator.split(product)
        elif product in separator.alone:
            index = separator.alone[product]
            own, others = [(index, rename(product, {index: 0}), 1)], []
        else:
            own, others = [], [(separator.image(product), 1)]
        outer.append(add([(multiply(others), scalar)]))
        few = {index for group in separator.gathered if len(group.parts) <= _FEW for index, _ in group.parts}
        if not few:
            found = Separation(tuple(sorted(kept)), tuple(separator.gathered), tuple(outer), _gather(own, True))
            return found if len(kept) + len(found.gathered) <= most else None
        kept |= few
    return None
