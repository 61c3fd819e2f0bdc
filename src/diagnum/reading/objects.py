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
from .indices import TOO_LONG
from .keywords import REWRITTEN, WORDS
from .names import join_name, parse_name, standard_name
from .numbers import exact_number
from .spelling import spell
from .statements import Statement
from .syntax import (
    EULER,
    INFINITY,
    Call,
    Constant,
    Index,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    counts_with,
    ratio,
)


def statement_of(function: object, declared: dict[str, str]) -> Statement:
    converter = Converter()
    tree = converter.tree(function)
    statement = Statement(tree, declared, listed=tuple(converter.listed), in_text=False)
    if converter.unknown:
        return statement._replace(meaning="equation", subject=converter.unknown)
    if "n" not in declared and counts_with(tree, "n"):
        converter = Converter(index="n")
        return statement._replace(tree=converter.tree(function), meaning="sequence", subject="n")
    return statement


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

    def __init__(self, index: str = "") -> None:
        self.unknown = ""  # as A(x), where the object is an equation
        self._index = index
        self._is_equation = False
        self.listed: list[str] = []
        self._owners: dict[str, object] = {}
        self._size = 0

    def tree(self, function: Any) -> Tree:
        if isinstance(function, tuple) and len(function) == 2:
            return Product([(self._single(function[0]), 1), (self._single(function[1]), -1)])
        return self._single(function)

    def _single(self, function: Any) -> Tree:
        if isinstance(function, Expression):
            if self._index:
                raise InputError("write a formula for a(n) as text or in SymPy")
            return function.tree()
        if isinstance(function, (fmpz_mpoly, fmpq_mpoly)):
            return self._polynomial(function.context().names(), list(function.terms())[::-1])
        if isinstance(function, (fmpz_poly, fmpq_poly)):
            return self._polynomial(["x"], [((power,), c) for power, c in enumerate(function.coeffs()) if c])
        if any(str(kind.__module__).startswith("sympy.") for kind in type(function).__mro__):
            if getattr(function, "is_Equality", False):
                return self._equation(function)
            return self._sympy(function.as_expr() if hasattr(function, "as_expr") else function, {}, 0)
        if (number := exact_number(function)) is not None:
            return ratio(int(number.p), int(number.q))
        raise InputError(
            "the function must be text, an expression in diagnum's or SymPy's variables, or a pair (numerator, "
            f"denominator) of those expressions or of python-flint polynomials, not {type(function).__name__}"
        )

    def _equation(self, equation: Any) -> Tree:
        self._is_equation = True
        tree = Sum([(self._sympy(equation.lhs, {}, 0), 1), (self._sympy(equation.rhs, {}, 0), -1)])
        if not self.unknown:
            raise InputError("the unknown of a SymPy equation must be a function, as in Eq(A(x), 1 + x*A(x)**2)")
        return tree

    def _function(self, expression: Any, arguments: tuple[Tree, ...]) -> Tree:
        from sympy.core.function import AppliedUndef

        name = type(expression).__name__
        if isinstance(expression, AppliedUndef):
            if not self._is_equation or not all(isinstance(argument, Variable) for argument in arguments):
                raise InputError(f"{quoted(str(expression))} is not a known function")
            unknown = f"{standard_name(name)}({', '.join(map(spell, arguments))})"
            if self.unknown not in ("", unknown):
                raise InputError(f"an equation must have one unknown, but has {self.unknown} and {unknown}")
            self.unknown = unknown
            return Variable(unknown)
        kind, function = WORDS.get(name.lower(), ("", ""))
        is_plural = function in ("binomial", "min", "max")
        if kind != "function" or function in REWRITTEN or (len(arguments) > 1) != is_plural:
            raise InputError(f"SymPy's {quoted(name)} is not among the functions and constants that are read")
        return Call(function, arguments)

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
            raise InputError(f"the function holds a SymPy {type(expression).__name__} that is not a number")
        if expression in indices:
            return Index(indices[expression])
        if isinstance(expression, sympy.Indexed):
            stem = self._variable(str(expression.base), expression.base).stem
            if not expression.free_symbols & indices.keys():
                return self._variable(str(expression), expression)
            return Variable(stem, tuple(map(convert, expression.indices)))
        if isinstance(expression, sympy.Symbol):
            variable = self._variable(expression.name, expression)
            return Index(self._index) if expression.name == self._index else variable
        constants: dict[object, Tree] = {
            sympy.pi: Constant("Pi"),
            sympy.E: EULER,
            sympy.oo: INFINITY,
            -sympy.oo: Sum([(INFINITY, -1)]),
        }
        if expression.is_Atom and expression in constants:
            return constants[expression]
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
        if isinstance(expression, (sympy.Sum, sympy.Product)):
            *inner, (index, low, high) = expression.limits
            body = expression.func(expression.function, *inner) if inner else expression.function
            letter = self._variable(str(index), index).stem
            if len(str(index)) > 1:
                raise InputError(f"the index {quoted(str(index))} must be a single letter")
            tree = self._sympy(body, indices | {index: letter}, depth + 1)
            return Repeated(type(expression).__name__, letter, convert(low), convert(high), tree)
        return self._function(expression, tuple(map(convert, expression.args)))
