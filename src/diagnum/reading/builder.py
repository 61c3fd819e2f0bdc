"""Functions built in Python from `variables(...)`, with the ordinary operators, `sum` and `math.prod`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..errors import InputError
from ..limits import MAX_NESTING, MAX_VARIABLES, MAX_WRITTEN_OUT
from .cursor import TOO_DEEP
from .indices import TOO_LONG
from .keywords import ELEMENTARY, WORDS
from .names import declared_names, parse_name
from .numbers import exact_number
from .settings import whole
from .spelling import spell
from .syntax import Call, Number, Power, Product, Sum, Tree, Variable, ratio

_BINDING: dict[type[Tree], int] = {Sum: 0, Product: 1, Power: 2}


class Expression:
    """A function. Each operator only records its operands, so a long sum takes linear time."""

    __slots__ = ("_depth", "_kind", "_operands", "_size", "_tree")
    __array_priority__ = 100  # makes NumPy's scalars defer to the operators below

    def __init__(
        self, kind: type[Tree], operands: tuple[tuple[Expression, int], ...] = (), tree: Tree | None = None
    ) -> None:
        self._kind = kind
        self._operands = operands  # each with its sign; those of a power are its base and its exponent
        self._tree = tree
        self._size: int = sum([operand._size for operand, _ in operands]) or 1
        self._depth: int = max([each._depth + self._brackets(each, side) for each, side in operands], default=0)
        if self._size > MAX_WRITTEN_OUT:
            raise InputError(TOO_LONG)
        if self._depth > MAX_NESTING:
            raise InputError(TOO_DEEP)

    def _absorbs(self, operand: Expression, side: int) -> bool:
        return side == 1 and operand._kind is self._kind and self._kind is not Power and bool(operand._operands)

    def _brackets(self, operand: Expression, side: int) -> bool:
        tighter = _BINDING.get(operand._kind, len(_BINDING)) > _BINDING.get(self._kind, len(_BINDING))
        return not tighter and not self._absorbs(operand, side)

    def tree(self) -> Tree:
        if self._tree is not None:
            return self._tree
        if self._kind is Power:
            return Power(self._operands[0][0].tree(), self._operands[1][0].tree())
        parts: list[tuple[Tree, int]] = []
        pending = list(reversed(self._operands))
        while pending:
            operand, side = pending.pop()
            if self._absorbs(operand, side):
                pending += reversed(operand._operands)
            else:
                parts.append((operand.tree(), side))
        return Sum(parts) if self._kind is Sum else Product(parts)

    def _combine(self, kind: type[Tree], other: object, side: int, reflected: bool = False) -> Expression:
        if not isinstance(other, Expression):
            number = exact_number(other)
            if number is None:
                return NotImplemented
            if (
                kind is not Power and number == (0 if kind is Sum else 1) and (side == 1 or not reflected)
            ):  # as sum and math.prod start
                return self
            other = Expression(Number, tree=ratio(int(number.p), int(number.q)))
        return Expression(kind, ((other, 1), (self, side)) if reflected else ((self, 1), (other, side)))

    def __add__(self, other: object) -> Expression:
        return self._combine(Sum, other, 1)

    def __radd__(self, other: object) -> Expression:
        return self._combine(Sum, other, 1, reflected=True)

    def __sub__(self, other: object) -> Expression:
        return self._combine(Sum, other, -1)

    def __rsub__(self, other: object) -> Expression:
        return self._combine(Sum, other, -1, reflected=True)

    def __mul__(self, other: object) -> Expression:
        return self._combine(Product, other, 1)

    def __rmul__(self, other: object) -> Expression:
        return self._combine(Product, other, 1, reflected=True)

    def __truediv__(self, other: object) -> Expression:
        return self._combine(Product, other, -1)

    def __rtruediv__(self, other: object) -> Expression:
        return self._combine(Product, other, -1, reflected=True)

    def __neg__(self) -> Expression:
        return Expression(Sum, ((self, -1),))

    def __pos__(self) -> Expression:
        return self

    def __pow__(self, exponent: object) -> Expression:
        return self._combine(Power, exponent, 1)

    def __rpow__(self, base: object) -> Expression:
        return self._combine(Power, base, 1, reflected=True)

    def __getattr__(self, name: str) -> Callable[[], Expression]:
        """f.exp(), f.sqrt(), f.arctan() and so on, which is also how NumPy's functions find them."""
        kind, function = WORDS.get(name, ("", ""))
        if kind != "function" or function not in ELEMENTARY:
            raise AttributeError(f"an expression has no attribute {name!r}")
        return lambda: Expression(Call, ((self, 1),), Call(function, (self.tree(),)))

    def __xor__(self, exponent: object) -> Expression:
        raise InputError("write powers with ** in Python: ^ binds more loosely than + and -")

    def __repr__(self) -> str:
        return spell(self.tree())

    def __reduce__(self) -> tuple[object, ...]:
        return Expression, (Number, (), self.tree())  # pickle would recurse once for each term of a long sum


def variables(names: str | Iterable[str], count: int | None = None) -> tuple[Expression, ...]:
    """Variables to build a function from: `variables("x y")`, or `variables("x", 100)` for x1, …, x100."""
    listed = list(declared_names(names))
    if count is not None:
        if len(listed) != 1:
            raise InputError("give one name with a count, as in variables('x', 100)")
        numbers = range(1, whole("the number of variables", count, 1, MAX_VARIABLES) + 1)
        listed = [f"{listed[0]}_{number}" for number in numbers]
    return tuple([Expression(Variable, tree=Variable(*parse_name(name))) for name in listed])
