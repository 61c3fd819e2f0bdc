"""Python objects to a tree: our own expressions, SymPy's, and python-flint's polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_mpoly, fmpz_poly

from ..errors import InputError
from ..limits import MAX_NESTING, MAX_WRITTEN_OUT
from ..quoting import quoted
from .builder import Expression
from .cursor import TOO_DEEP
from .evaluation import TOO_LONG
from .names import join_name, parse_name
from .numbers import exact_number
from .syntax import Call, Index, Number, Power, Product, Repeated, Sum, Tree, Variable, ratio

_RATIONAL_ONLY = "the function must be rational, with rational constants"


def _signed(coefficient: fmpq, factors: list[tuple[Tree, int]]) -> tuple[Tree, int]:
    """A term of a sum, written as one would by hand."""
    if abs(coefficient.p) != 1 or not factors:
        factors = [(Number(abs(int(coefficient.p))), 1), *factors]
    if coefficient.q != 1:
        factors = [*factors, (Number(int(coefficient.q)), -1)]
    return factors[0][0] if len(factors) == 1 and factors[0][1] > 0 else Product(factors), -1 if coefficient < 0 else 1


def _sum(terms: list[tuple[Tree, int]]) -> Tree:
    return Number(0) if not terms else terms[0][0] if len(terms) == 1 and terms[0][1] > 0 else Sum(terms)


class Converter:
    """`listed` is the order of the variables that a polynomial ring gives, if there was one."""

    def __init__(self) -> None:
        self.listed: list[str] = []
        self._owners: dict[str, object] = {}
        self._size = 0

    def tree(self, function: Any) -> Tree:
        if isinstance(function, tuple) and len(function) == 2:
            return Product([(self._single(function[0]), 1), (self._single(function[1]), -1)])
        return self._single(function)

    def _single(self, function: Any) -> Tree:
        if isinstance(function, Expression):
            return function.tree()
        if isinstance(function, (fmpz_mpoly, fmpq_mpoly)):
            return self._polynomial(function.context().names(), list(function.terms())[::-1])
        if isinstance(function, (fmpz_poly, fmpq_poly)):
            return self._polynomial(["x"], [((power,), c) for power, c in enumerate(function.coeffs()) if c])
        if any(kind.__module__.startswith("sympy.") for kind in type(function).__mro__):
            return self._sympy(function.as_expr() if hasattr(function, "as_expr") else function, {}, 0)
        if (number := exact_number(function)) is not None:
            return ratio(int(number.p), int(number.q))
        raise InputError(
            "the function must be text, an expression in diagnum's or SymPy's variables, or a pair (numerator, "
            f"denominator) of those expressions or of python-flint polynomials, not {type(function).__name__}"
        )

    def _variable(self, spelling: str, owner: object) -> Variable:
        stem, subscripts = parse_name(spelling)
        name = join_name(stem, subscripts)
        if self._owners.setdefault(name, owner) != owner:
            raise InputError(f"two different symbols would both be called {quoted(name)}; rename one")
        return Variable(stem, subscripts)

    def _polynomial(self, names: Sequence[str], terms: list[tuple[Sequence[Any], Any]]) -> Tree:
        variables = [self._variable(name, (name, names[:i].count(name))) for i, name in enumerate(names)]
        self.listed = [join_name(*parse_name(name)) for name in names]
        written = []
        for exponents, coefficient in terms:
            powers = zip(variables, map(int, exponents), strict=True)
            factors = [(x if power == 1 else Power(x, Number(power)), 1) for x, power in powers if power]
            written.append(_signed(fmpq(coefficient), list(factors)))
        return _sum(written)

    def _sympy(self, expression: Any, indices: dict[Any, str], depth: int) -> Tree:
        import sympy

        self._size += 1
        if self._size > 2 * MAX_WRITTEN_OUT or depth > 2 * MAX_NESTING:
            raise InputError(TOO_DEEP if depth > 2 * MAX_NESTING else TOO_LONG)

        def convert(part: Any) -> Tree:
            return self._sympy(part, indices, depth + 1)

        if not isinstance(expression, sympy.Expr) or not expression.is_commutative:
            raise InputError(f"{_RATIONAL_ONLY}, but it holds a SymPy {type(expression).__name__} that is not a number")
        if expression in indices:
            return Index(indices[expression])
        if isinstance(expression, sympy.Indexed):
            stem = self._variable(str(expression.base), expression.base).stem
            if not expression.free_symbols & indices.keys():
                return self._variable(str(expression), expression)
            return Variable(stem, tuple(map(convert, expression.indices)))
        if isinstance(expression, sympy.Symbol):
            return self._variable(expression.name, expression)
        if (number := exact_number(expression)) is not None:
            return ratio(int(number.p), int(number.q))
        if expression.is_Add or expression.is_Mul:
            terms = []
            for term in expression.args if expression.is_Add else [expression]:
                scale, factors = fmpq(1), []
                for factor in sympy.Mul.make_args(term):
                    if (number := exact_number(factor)) is not None:
                        scale *= number
                    elif factor.is_Pow and factor.exp == -1:
                        factors.append((convert(factor.base), -1))
                    else:
                        factors.append((convert(factor), 1))
                terms.append(_signed(scale, sorted(factors, key=lambda factor: -factor[1])))
            return _sum(terms)
        if expression.is_Pow:
            base = convert(expression.base)
            return Product([(base, -1)]) if expression.exp == -1 else Power(base, convert(expression.exp))
        if isinstance(expression, (sympy.binomial, sympy.factorial)):
            return Call(type(expression).__name__, tuple(map(convert, expression.args)))
        if isinstance(expression, (sympy.Sum, sympy.Product)):
            *inner, (index, low, high) = expression.limits
            body = expression.func(expression.function, *inner) if inner else expression.function
            letter = self._variable(str(index), index).stem
            if len(str(index)) > 1:
                raise InputError(f"the index {quoted(str(index))} must be a single letter")
            tree = self._sympy(body, indices | {index: letter}, depth + 1)
            return Repeated(type(expression).__name__, letter, convert(low), convert(high), tree)
        raise InputError(f"{quoted(type(expression).__name__)} is not allowed: {_RATIONAL_ONLY}")
