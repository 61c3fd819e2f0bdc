"""Expressions in the indices alone, as polynomials and linear forms.

A floor, a minimum or a maximum becomes an index of its own, whose range holds its one value.
"""

from __future__ import annotations

from math import prod

from flint import fmpq_mpoly

from ...algebra.polynomials import constant_term
from ...limits import MAX_DEGREE, MAX_INDICES, MAX_SEQUENCE_TERMS, MAX_WEIGHT_DEGREE
from ..evaluation import Evaluator
from ..syntax import Call, Coefficient, Index, Misreading, Number, Power, Product, Sum, Tree, Variable, walk
from .linear import POLYNOMIALS, Linear
from .terms import UNIT, Term, Written, untranslatable

Definition = tuple[str, tuple[Linear, ...]]  # "floor" or "max", and the arguments


class Forms:
    def __init__(self, letter: str) -> None:
        self.numbers = {letter: 0}  # of the indices that are in scope
        self._count = 1
        self._defined: dict[Definition, Written[int]] = {}

    def new_index(self, at: int) -> int:
        if self._count > MAX_INDICES:
            raise Misreading(f"the formula has more than {MAX_INDICES} sums and floors, which is the limit", at)
        self._count += 1
        return self._count - 1

    def is_fixed(self, tree: Tree) -> bool:
        """Whether it is the same for all values of the indices."""
        return not any(
            isinstance(part, Coefficient) or (isinstance(part, Index) and part.letter in self.numbers)
            for part in walk(tree)
        )

    def polynomial(self, tree: Tree) -> fmpq_mpoly | None:
        if isinstance(tree, Index) and tree.letter in self.numbers:
            return POLYNOMIALS.gen(self.numbers[tree.letter])
        if self.is_fixed(tree):
            if any(isinstance(part, Variable) for part in walk(tree)):
                return None
            node = Evaluator(in_text=True).graph(tree, ())
            return POLYNOMIALS.constant(node.constant) if node.is_constant else None
        if isinstance(tree, Call) and tree.function in ("floor", "ceiling"):
            sign = 1 if tree.function == "floor" else -1
            return self._floor(self.linear(tree.arguments[0]) * sign, tree).polynomial() * sign
        if isinstance(tree, Call) and tree.function in ("min", "max", "abs"):
            sign = -1 if tree.function == "min" else 1
            forms = [self.whole(argument, tree) * sign for argument in tree.arguments]
            return self._index_for(("max", (*forms, *[-forms[0]] * (tree.function == "abs"))), tree).polynomial() * sign
        if isinstance(tree, Power) and isinstance(tree.exponent, Number):
            parts = [(tree.base, 1)] * min(tree.exponent.value, MAX_WEIGHT_DEGREE + 1)
        elif isinstance(tree, (Sum, Product)):
            parts = tree.parts
        else:
            return None
        values = []
        for part, side in parts:
            if (value := self.polynomial(part)) is None:
                return None
            values.append((value, side))
        if isinstance(tree, Sum):
            return sum((value * sign for value, sign in values), POLYNOMIALS.constant(0))
        if any(side < 0 and value.total_degree() != 0 for value, side in values):
            return None
        if sum(value.total_degree() for value, _ in values) > MAX_WEIGHT_DEGREE:
            raise untranslatable(tree, f"its degree is above {MAX_WEIGHT_DEGREE}, which is the limit")
        return prod((v if side > 0 else 1 / constant_term(v) for v, side in values), start=POLYNOMIALS.constant(1))

    def maybe_linear(self, tree: Tree) -> Linear | None:
        polynomial = self.polynomial(tree)
        if polynomial is None or polynomial.total_degree() > 1:
            return None
        if any(max(abs(number.p), number.q) > MAX_DEGREE for number in polynomial.coeffs()):
            raise untranslatable(tree, f"a number in it is above {MAX_DEGREE:,}, which is the limit")
        return Linear.from_polynomial(polynomial)

    def linear(self, tree: Tree, inside: Tree | None = None) -> Linear:
        if (form := self.maybe_linear(tree)) is None:
            raise untranslatable(inside or tree, "what stands in it must be linear in n and the indices")
        return form

    def whole(self, tree: Tree, inside: Tree) -> Linear:
        if (form := self.linear(tree, inside)).denominator != 1:
            raise untranslatable(inside, "it needs a whole number for every n; use floor, or write 2*n for n")
        return form

    def _floor(self, form: Linear, source: Call) -> Linear:
        whole = Linear.of({index: slope // 1 for index, slope in form.slopes}, form.constant // 1)
        return whole if (rest := form - whole).last < 0 else whole + self._index_for(("floor", (rest,)), source)

    def _index_for(self, definition: Definition, source: Call) -> Linear:
        if definition not in self._defined:
            self._defined[definition] = Written(self.new_index(source.at), source)
        return Linear.of({self._defined[definition].value: 1})

    def bounds(self, index: Linear, end: Tree, sign: int, source: Tree) -> list[Linear]:
        """The inequalities for sign·(end - index) ≥ 0. A floor at the end of a range needs no index."""
        if isinstance(end, Call) and end.function == ("min" if sign > 0 else "max"):
            return [form for argument in end.arguments for form in self.bounds(index, argument, sign, source)]
        parts = end.parts if isinstance(end, Sum) else [(end, 1)]
        for place, (part, side) in enumerate(parts):
            if isinstance(part, Call) and part.function in ("floor", "ceiling"):
                others = self.linear(Sum([(Number(0), 1), *parts[:place], *parts[place + 1 :]]), source)
                inside = self.linear(part.arguments[0], source) * side
                gap = (inside + others - index) * sign
                if others.denominator == 1:
                    is_inward = (part.function == "floor") == (side * sign > 0)
                    return [(gap if is_inward else (gap + 1) * inside.denominator - 1).tightened()]
        form = self.linear(end, source)
        if sign < 0 and form.denominator != 1:
            raise untranslatable(source, "its first value must be whole; write floor(…) or ceiling(…)")
        return [((form - index) * sign).tightened()]

    def completed(self, term: Term) -> list[Term]:
        """The term, summed also over the floors and maxima that it holds. A maximum makes a term of each case."""
        forms = [*term.range, *[part.value for part in (*term.above, *term.below, *term.divisors, *term.natural)]]
        forms += [form for part in term.binomials for form in part.value] + [part.value[1] for part in term.powers]
        terms = [term]
        for (kind, arguments), index in reversed(self._defined.items()):
            if term.weight.degrees()[index.value] > 0 or any(form[index.value] for form in forms):
                cases = _cases(kind, arguments, Linear.of({index.value: 1}))
                terms = [own * Term(UNIT.weight, case, (index,)) for own in terms for case in cases]
                forms += arguments
                if len(terms) > MAX_SEQUENCE_TERMS:
                    raise untranslatable(index.source, f"it makes more than {MAX_SEQUENCE_TERMS} cases, the limit")
        return terms


def _cases(kind: str, arguments: tuple[Linear, ...], index: Linear) -> list[tuple[Linear, ...]]:
    if kind == "floor":
        remainder = (arguments[0] - index) * arguments[0].denominator
        return [(remainder, -remainder + (arguments[0].denominator - 1))]
    return [
        (index - first, first - index, *[first - other - (j < i) for j, other in enumerate(arguments) if j != i])
        for i, first in enumerate(arguments)
    ]
