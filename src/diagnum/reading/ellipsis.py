"""What `x1 + ... + x5` leaves out: whole numbers that go in equal steps between two terms of one shape."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..quoting import quoted
from .spelling import spell
from .syntax import Index, Misreading, Number, Power, Product, Repeated, Sum, Tree, Variable
from .tokens import Token

Parts = list[tuple[Tree, int]]

_UNCLEAR = "it is not clear what this ellipsis leaves out: {}. Write it as in Sum_{{k=1..5}} or Product_{{k=1..5}}"


class _Pattern:
    """A term as a shape and the whole numbers in it. Unwritten ones count too: x has the shape of 3*x^2/5."""

    def __init__(self, tree: Tree) -> None:
        self.numbers: list[int] = []
        self.fixed: list[Tree] = []  # the parts that are not looked into
        self.shape = self._term(tree)

    def _term(self, tree: Tree) -> list[Any]:
        scale, factors = {1: 1, -1: 1}, []
        for factor, side in tree.parts if isinstance(tree, Product) else [(tree, 1)]:
            if isinstance(factor, Number) and scale[side] == 1:
                scale[side] = factor.value
            else:
                factors.append((factor, side))
        self.numbers += scale.values()
        shape = []
        for factor, side in factors:
            base, exponent = factor, 1
            if isinstance(factor, Power) and isinstance(factor.exponent, Number):
                base, exponent = factor.base, factor.exponent.value
            self.numbers.append(exponent)
            shape.append((self._base(base), side))
        return shape

    def _base(self, tree: Tree) -> tuple[Any, ...]:
        if isinstance(tree, Variable) and all(isinstance(s, str) and _is_count(s) for s in tree.subscripts):
            self.numbers += [int(str(subscript)) for subscript in tree.subscripts]
            return "variable", tree.stem, len(tree.subscripts)
        if isinstance(tree, Sum):
            return "sum", [(self._term(term), sign) for term, sign in tree.parts]
        if isinstance(tree, Product):
            return "product", self._term(tree)
        self.fixed.append(tree)
        return "fixed", spell(tree)

    def filled(self, numbers: list[Tree], at: int) -> Tree:
        """The term of this shape with other numbers."""
        return _term_from(self.shape, iter(numbers), iter(self.fixed), at)


def _is_count(subscript: str) -> bool:
    return subscript.isdigit() and len(subscript) < 19 and str(int(subscript)) == subscript


def _is_one(tree: Tree) -> bool:
    return isinstance(tree, Number) and tree.value == 1


def _term_from(shape: list[Any], numbers: Iterator[Tree], fixed: Iterator[Tree], at: int) -> Tree:
    above, below = next(numbers), next(numbers)
    parts: Parts = [] if _is_one(above) and shape else [(above, 1)]
    for (kind, *details), side in shape:
        exponent = next(numbers)
        base: Tree
        if kind == "variable":
            subscripts = [next(numbers) for _ in range(details[1])]
            base = Variable(details[0], tuple(spell(s) if isinstance(s, Number) else s for s in subscripts), at)
        elif kind == "sum":
            base = Sum([(_term_from(term, numbers, fixed, at), sign) for term, sign in details[0]], at)
        else:
            base = _term_from(details[0], numbers, fixed, at) if kind == "product" else next(fixed)
        parts.append((base if _is_one(exponent) else Power(base, exponent, at), side))
    if not _is_one(below):
        parts.append((below, -1))
    return parts[0][0] if len(parts) == 1 and parts[0][1] > 0 else Product(parts, at)


def _linear(step: int, index: Index, offset: int) -> Tree:
    if not step:
        return Number(offset)
    moving: Tree = index if abs(step) == 1 else Product([(Number(abs(step)), 1), (index, 1)])
    if step > 0 and not offset:
        return moving
    parts: Parts = [(moving, 1 if step > 0 else -1), (Number(abs(offset)), 1 if offset > 0 else -1)]
    return Sum(parts if step > 0 else parts[::-1])


class Ellipses:
    """Replaces each ellipsis, with the terms that show its pattern, by a sum or product over a new index."""

    def __init__(self, tokens: list[Token], known: set[str], warnings: list[str]) -> None:
        self.tokens = tokens
        self.known = known
        self.warnings = warnings
        self._free: list[str] | None = None

    def fill(self, operator: str, parts: Parts, gap: Tree, places: list[int]) -> Parts:
        done: Parts = []
        remaining, offsets = iter(parts), iter(places)
        for part in remaining:
            if part[0] is not gap:
                done.append(part)
                continue
            at, last = next(offsets), next(remaining, None)
            if not done or last is None or last[0] is gap:
                raise Misreading("an ellipsis needs a term on each side, as in x1 + ... + x5", at)
            if not done[-1][1] == part[1] == last[1]:
                raise Misreading(_UNCLEAR.format("the signs on its two sides differ"), at)
            done.append((self._progression(operator, done, last[0], at), part[1]))
        return done

    def _progression(self, operator: str, before: Parts, last: Tree, at: int) -> Repeated:
        """Takes the terms of the progression off the end of `before`."""
        tree, sign = before.pop()
        left, right = _Pattern(tree), _Pattern(last)
        spans = [b - a for a, b in zip(left.numbers, right.numbers, strict=False)]
        if left.shape != right.shape or not any(spans):
            raise Misreading(_UNCLEAR.format("the terms beside it must differ, and in whole numbers only"), at)
        uneven = Misreading(_UNCLEAR.format("the terms do not go in equal steps"), at)
        first, steps = left.numbers, None
        while before and (earlier := _Pattern(before[-1][0])).shape == left.shape:
            seen = [b - a for a, b in zip(earlier.numbers, first, strict=True)]
            if not any(seen) or any(step and not span for step, span in zip(seen, spans, strict=True)):
                break
            if before.pop()[1] != sign or seen != (steps or seen):
                raise uneven
            first, steps = earlier.numbers, seen
        if steps is None:
            steps = [(span > 0) - (span < 0) for span in spans]
            # 1 + x^2 + ... + x^10 may well go in twos.
            in_powers = operator == "Sum" and isinstance(tree, Power) and steps[2] and first[2] > 1
            if in_powers and before and _is_one(before[-1][0]) and before[-1][1] == sign:
                raise Misreading(_UNCLEAR.format("one more term is needed to show the step"), at)
        lead = min((i for i, step in enumerate(steps) if step), key=lambda i: (abs(steps[i]), -steps[i], -i))
        count = (right.numbers[lead] - first[lead]) // steps[lead]
        if (
            spans[lead] * steps[lead] <= 0
            or [a + count * s for a, s in zip(first, steps, strict=True)] != right.numbers
        ):
            raise uneven
        low = first[lead] // steps[lead] if steps[lead] > 0 else 0
        index = Index(self.new_letter(left.fixed, at), at)
        body = left.filled([_linear(s, index, a - low * s) for a, s in zip(first, steps, strict=True)], at)
        repeated = Repeated(operator, index.letter, Number(low), Number(low + count), body, at)
        if max(map(abs, steps)) > 1 and len(self.warnings) < 8:
            self.warnings.append(f"An ellipsis was read as {quoted(spell(repeated))}, in equal steps.")
        return repeated

    def new_letter(self, inside: list[Tree], at: int) -> str:
        if self._free is None:
            names = [value for kind, value, _ in self.tokens if kind == "name"]
            used = self.known.union(*[(stem, *[label[0] for label in labels]) for stem, labels in names])
            self._free = [letter for letter in "kjilmnpqrsabcdfghtuvwKJLMNκλ" if letter not in used]
        inner = " ".join(map(spell, inside))
        for letter in self._free:
            if f"{{{letter}=" not in inner and f"{{{letter}>" not in inner:
                return letter
        raise Misreading(_UNCLEAR.format("no letter is left for its index"), at)
