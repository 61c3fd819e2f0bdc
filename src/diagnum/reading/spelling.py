"""A tree in explicit spelling, which reads back as the same function."""

from __future__ import annotations

from flint import fmpz

from .keywords import ELEMENTARY
from .names import join_name
from .syntax import (
    Call,
    Coefficient,
    Constant,
    Index,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    infinity_sign,
)

_LOOSER_THAN_A_FACTOR = (Sum, Product, Repeated, Coefficient)


def spell(tree: Tree, space: str = " ") -> str:
    if type(tree) is Variable:
        return _variable(tree) if tree.subscripts else tree.stem
    if type(tree) is Number:
        return str(tree.value if tree.value < 1 << 64 else fmpz(tree.value))  # Python will not print a very long int
    if type(tree) is Sum:
        pieces = []
        plus, minus = f"{space}+{space}", f"{space}-{space}"
        for term, sign in tree.parts:
            pieces += [plus if sign > 0 else minus, _bracketed(term, (Sum, Coefficient), space)]
        pieces[0] = "" if tree.parts[0][1] > 0 else "-"
        return "".join(pieces)
    if type(tree) is Product:
        pieces = []
        for factor, exponent in tree.parts:
            pieces += ["*" if exponent > 0 else "/", _bracketed(factor, _LOOSER_THAN_A_FACTOR, space)]
        pieces[0] = "" if tree.parts[0][1] > 0 else "1/"
        return "".join(pieces)
    if isinstance(tree, Power):
        compound = (*_LOOSER_THAN_A_FACTOR, Power)
        raised = _bracketed(tree.exponent, compound, "")
        return f"{_bracketed(tree.base, compound, space)}^{f'({raised})' if raised[-1] == '!' else raised}"
    if isinstance(tree, (Index, Constant)):
        return tree[0]
    if isinstance(tree, Call) and tree.function == "factorial":
        return _bracketed(tree.arguments[0], (*_LOOSER_THAN_A_FACTOR, Power, Call), "") + "!"
    if isinstance(tree, Call):
        inner = space if tree.function in ELEMENTARY else ""
        return f"{tree.function}({', '.join([spell(argument, inner) for argument in tree.arguments])})"
    if isinstance(tree, Coefficient):
        if tree.monomial is None:
            return f"constant term of {spell(tree.body, space)}"
        return f"[{spell(tree.monomial, '')}] {_bracketed(tree.body, (Sum,), space)}"
    assert isinstance(tree, Repeated)
    body = _bracketed(tree.body, (Sum, Coefficient) if tree.operator == "Sum" else (Sum, Product, Coefficient), space)
    if infinity_sign(tree.high) > 0 and not infinity_sign(tree.low):
        return f"{tree.operator}_{{{tree.letter}>={spell(tree.low, '')}}} {body}"
    return f"{tree.operator}_{{{tree.letter}={spell(tree.low, '')}..{spell(tree.high, '')}}} {body}"


def _bracketed(tree: Tree, loose: tuple[type, ...], space: str) -> str:
    return f"({spell(tree, space)})" if type(tree) in loose else spell(tree, space)


def _variable(variable: Variable) -> str:
    literal = [part for part in variable.subscripts if isinstance(part, str)]
    if len(literal) == len(variable.subscripts):
        return join_name(variable.stem, literal)
    inside = ",".join([part if isinstance(part, str) else spell(part, "") for part in variable.subscripts])
    return f"{variable.stem}_{inside}" if len(inside) == 1 else f"{variable.stem}_{{{inside}}}"
