"""The indices of sums and products as a tree is walked: their values, and the size that they add to it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..algebra.graph import Node, add
from ..limits import MAX_WRITTEN_OUT
from ..runtime.budget import checkpoint
from .names import check_variable_count, join_name
from .syntax import Index, Misreading, Number, Product, Repeated, Sum, Tree, Variable, branches, infinity_sign, walk

TOO_LONG = f"written out, the function has more than {MAX_WRITTEN_OUT:,} symbols, which is the limit"
_COST_OF_RANGE = 50  # in symbols


class Scope(ABC):
    """A finite range gives its index each value in turn. The index of an infinite one stays a symbol."""

    def __init__(self, in_text: bool, listed: Iterable[str]) -> None:
        self.listed = set(listed)  # the variables that the user named
        self.places: dict[Node, int] = {}  # of the nodes that are not rational
        self._in_text = in_text
        self.bound: dict[str, int] = {}
        self.symbols: dict[str, Node] = {}
        self._written = 0

    @abstractmethod
    def whole(self, tree: Tree, role: str, at: int) -> int: ...

    @abstractmethod
    def node(self, tree: Tree) -> Node: ...

    def variables(self, tree: Tree) -> dict[str, int]:
        """Each variable's standard name, with the place where it first appears."""
        found: dict[str, int] = {}
        self._collect(tree, found)
        return found

    def is_symbolic(self, tree: Repeated) -> bool:
        if infinity_sign(tree.low) or infinity_sign(tree.high):
            return True
        ends = (part for end in (tree.low, tree.high) for part in walk(end)) if self.symbols else ()
        return any(isinstance(part, Index) and part.letter in self.symbols for part in ends)

    @contextmanager
    def symbol(self, tree: Repeated, sign: int = 1) -> Iterator[Node]:
        """A new counter, of which the index is `sign` times."""
        from ..algebra.functions import index

        self._check_unused(tree)
        counter = index(len(self.symbols))
        self.symbols[tree.letter] = add([(counter, sign)])
        yield counter
        del self.symbols[tree.letter]

    def run(self, tree: Repeated) -> Iterator[None]:
        """Give the index each of its values in turn."""
        for value in self._range(tree):
            if value % 1024 == 1023:
                checkpoint("reading the function")
            self.bound[tree.letter] = value
            yield
        self.bound.pop(tree.letter, None)

    def name(self, variable: Variable) -> str:
        if not variable.subscripts:
            return variable.stem
        subscripts = []
        for subscript in variable.subscripts:
            if not isinstance(subscript, str):
                value = self.whole(subscript, "a subscript", variable.at)
                if not 0 <= value < 10**18:
                    raise Misreading("a subscript must be 0 or more, with at most 18 digits", variable.at)
                subscript = str(value)
            subscripts.append(subscript)
        return join_name(variable.stem, subscripts)

    def _measure(self, tree: Tree) -> None:
        """Count what indices add to the text, without running the innermost ones."""
        self._written += 1
        if not isinstance(tree, Repeated):
            for branch in branches(tree):
                self._measure(branch)
            return
        self._count(_COST_OF_RANGE, tree.at)
        self._measure(tree.low)
        self._measure(tree.high)
        body = list(walk(tree.body))
        if self.is_symbolic(tree):
            with self.symbol(tree):
                self._measure(tree.body)
        elif any(isinstance(part, Repeated) for part in body):
            for _ in self.run(tree):
                self._measure(tree.body)
        else:
            self._count(max(1, len(self._range(tree))) * len(body), tree.at)

    def _count(self, more: int, at: int) -> None:
        self._written += more
        if self._written > MAX_WRITTEN_OUT:
            raise Misreading(TOO_LONG, at)

    def _collect(self, tree: Tree, found: dict[str, int]) -> None:
        if type(tree) is Variable:
            if tree.subscripts and not self.bound and branches(tree):
                self._measure(tree)
            if (name := self.name(tree)) not in found:
                found[name] = tree.at
                check_variable_count(len(found))
        elif type(tree) is Sum or type(tree) is Product:
            for part, _ in tree.parts:
                if type(part) is not Number:
                    self._collect(part, found)
        elif type(tree) is Repeated:
            if not self.bound and not self.symbols:
                self._measure(tree)
            if self.is_symbolic(tree):
                with self.symbol(tree):
                    for branch in branches(tree):
                        self._collect(branch, found)
            else:
                for _ in self.run(tree):
                    self._collect(tree.body, found)
        elif type(tree) is not Number:
            for branch in branches(tree):
                self._collect(branch, found)

    def _check_unused(self, tree: Repeated) -> None:
        if tree.letter in self.bound or tree.letter in self.symbols:
            raise Misreading(f"the index {tree.letter} is already in use here; take another letter", tree.at)

    def _range(self, tree: Repeated) -> range:
        low, high = (self.whole(bound, "the end of a range", tree.at) for bound in (tree.low, tree.high))
        self._check_unused(tree)
        # An inner range on paper is then empty, but SymPy would run it backwards and change the sign.
        if high < low - 1 and not (self.bound and self._in_text):
            raise Misreading("this range runs backwards; put its smaller end first", tree.at)
        if high - low >= MAX_WRITTEN_OUT:
            raise Misreading(TOO_LONG, tree.at)
        return range(low, high + 1)
