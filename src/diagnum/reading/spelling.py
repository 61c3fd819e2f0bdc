"""A tree in explicit spelling, which reads back as the same function."""

from __future__ import annotations

from flint import fmpz

from .names import join_name
from .syntax import Call, Index, Number, Power, Product, Repeated, Sum, Tree, Variable


def spell(tree: Tree, space: str = " ") -> str:
    if isinstance(tree, Variable):
        return _variable(tree)
    if isinstance(tree, Number):
        return str(tree.value if tree.value < 1 << 64 else fmpz(tree.value))  # Python will not print a very long int
    if isinstance(tree, Sum):
        pieces = []
        for term, sign in tree.parts:
            pieces += [f"{space}+{space}" if sign > 0 else f"{space}-{space}", _bracketed(term, (Sum,), space)]
        pieces[0] = "" if tree.parts[0][1] > 0 else "-"
        return "".join(pieces)
    if isinstance(tree, Product):
        pieces = []
        for factor, exponent in tree.parts:
            pieces += ["*" if exponent > 0 else "/", _bracketed(factor, (Sum, Product, Repeated), space)]
        pieces[0] = "" if tree.parts[0][1] > 0 else "1/"
        return "".join(pieces)
    if isinstance(tree, Power):
        compound = (Sum, Product, Power, Repeated)
        return f"{_bracketed(tree.base, compound, space)}^{_bracketed(tree.exponent, compound, '')}"
    if isinstance(tree, Index):
        return tree.letter
    if isinstance(tree, Call):
        return f"{tree.function}({', '.join([spell(argument, '') for argument in tree.arguments])})"
    body = _bracketed(tree.body, (Sum,) if tree.operator == "Sum" else (Sum, Product), space)
    return f"{tree.operator}_{{{tree.letter}={spell(tree.low, '')}..{spell(tree.high, '')}}} {body}"


def _bracketed(tree: Tree, loose: tuple[type, ...], space: str) -> str:
    return f"({spell(tree, space)})" if isinstance(tree, loose) else spell(tree, space)


def _variable(variable: Variable) -> str:
    if not variable.subscripts:
        return variable.stem
    literal = [part for part in variable.subscripts if isinstance(part, str)]
    if len(literal) == len(variable.subscripts):
        return join_name(variable.stem, literal)
    inside = ",".join([part if isinstance(part, str) else spell(part, "") for part in variable.subscripts])
    return f"{variable.stem}_{inside}" if len(inside) == 1 else f"{variable.stem}_{{{inside}}}"
