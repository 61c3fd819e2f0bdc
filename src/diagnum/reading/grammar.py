"""What the readers of ranges, calls and subscripts may ask of the parser."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .cursor import Cursor
from .syntax import Product, Tree
from .tokens import Scanner


class Grammar(Cursor, ABC):
    def __init__(self, scanner: Scanner) -> None:
        super().__init__(scanner.tokens)
        self.text = scanner.text
        self.known = scanner.vocabulary.stems
        self.warnings = list(scanner.warnings)
        self.indices: set[str] = set()  # the letters that are not variables
        self.index = ""  # the letter of a sequence's index, where the text is a formula for its terms
        self.possible_floors: list[tuple[Tree, tuple[str, int]]] = []  # what stands in brackets, and the first
        self.in_subscript = False
        self.bare: set[str] = set()  # variables seen with no bracket after them

    @abstractmethod
    def sum(self) -> Tree: ...

    @abstractmethod
    def signs(self) -> int: ...

    @abstractmethod
    def factors(self, until_index: tuple[str, ...] = ()) -> Product: ...

    @abstractmethod
    def raised(self, base: Tree) -> Tree: ...

    @abstractmethod
    def atom(self) -> Tree: ...

    @abstractmethod
    def new_letter(self, inside: list[Tree], at: int) -> str:
        """A letter for an index, which neither the text nor these trees use."""

    def listed(self) -> list[Tree]:
        bracket = self.open()
        entries = [self.sum()]
        while self.accept(","):
            entries.append(self.sum())
        self.close(bracket)
        return entries

    def is_touching(self) -> bool:
        return self.text[self.at - 1].isalnum()
