"""Named functions with their arguments, with or without brackets."""

from __future__ import annotations

from math import isqrt

from .cursor import CLOSING, STARTS_FACTOR
from .grammar import Grammar
from .keywords import ELEMENTARY
from .syntax import INFINITY, Call, Index, Misreading, Number, Power, Product, Repeated, Sum, Tree, joined

_EXTRACTIONS = ("coeff", "seriescoefficient", "coeftayl", "polcoef")
_ARGUMENTS = {
    "binomial": (2, 2),
    "root": (2, 2),
    "Stirling1": (2, 2),
    "Stirling2": (2, 2),
    "qpochhammer": (1, 2),
} | dict.fromkeys(("min", "max", "multinomial"), (2, 100))


def read_call(parser: Grammar) -> Tree:
    kind, name, at = parser.kind, parser.value, parser.at
    parser.advance()
    parser.descend()
    if kind == "radical" or (name == "root" and parser.kind == "[" and parser.ahead(2) == "]"):
        tree = _radical(parser, at)
    elif name in ELEMENTARY:
        tree = _elementary(parser, name, at)
    elif parser.kind not in CLOSING:
        raise Misreading(f"the word {name!r} is not understood here: the function needs its arguments in brackets", at)
    elif name in _EXTRACTIONS:
        from .extractions import read_extraction_call

        tree = read_extraction_call(parser, name, at)
    else:
        tree = _with_arguments(parser, name, at)
    parser.depth -= 1
    return tree


def read_binomial(parser: Grammar, at: int) -> Tree:
    arguments = parser.listed()
    if len(arguments) != 2:
        raise Misreading("C(…) is ambiguous: write C(n,k) for a binomial coefficient, or Catalan(n)", at)
    return Call("binomial", tuple(arguments), at)


def read_quotient(parser: Grammar, dividend: list[tuple[Tree, int]], start: int) -> Tree:
    """PARI's a\\b, whose first token is at `start`."""
    *_, before, sign = ["", "", *[kind for kind, _, _ in parser.tokens[max(0, start - 2) : start]]]
    at = parser.tokens[start][2]
    if sign == "-" and before not in ("name", "number", "decimal", "constant", "!", *CLOSING.values()):
        raise Misreading("-a\\b is ambiguous: write floor(-a/b), as PARI takes it, or -floor(a/b)", at)
    return Call("floor", (Product([*dividend, (parser.raised(parser.atom()), -1)], at),), at)


def _root(radicand: Tree, degree: Tree, at: int) -> Tree:
    return Power(radicand, Product([(Number(1), 1), (degree, -1)], at), at)


def _radical(parser: Grammar, at: int) -> Tree:
    """LaTeX's \\sqrt{a} and \\sqrt[3]{a}, and Maple's root[3](a)."""
    degree = parser.listed()[0] if parser.kind == "[" else None
    if parser.kind == "number" and parser.value > 9:
        raise Misreading("write the whole of the number in braces, as in \\sqrt{12}", parser.at)
    radicand = parser.atom()
    return Call("sqrt", (radicand,), at) if degree is None else _root(radicand, degree, at)


def _elementary(parser: Grammar, name: str, at: int) -> Tree:
    base = parser.atom() if name == "log" and parser.accept("_") else None
    exponent = parser.atom() if parser.accept("^") and parser.kind != "-" else None
    if parser.tokens[parser.position - 1][0] == "^" or not (exponent is None or isinstance(exponent, (Number, Index))):
        raise Misreading(f"this power of {name} is ambiguous: write {name}(x)^-1, or the inverse function's name", at)
    if parser.kind in CLOSING:
        arguments = parser.listed()
        if len(arguments) != 1:
            raise Misreading(f"{name} takes one argument" + "; for a base b write log(x)/log(b)" * (name == "log"), at)
        argument = arguments[0]
    else:
        argument = _bare_argument(parser, name, at)
    tree: Tree = Call(name, (argument,), at)
    if base is not None:
        tree = Product([(tree, 1), (Call(name, (base,), at), -1)], at)
    return tree if exponent is None else Power(tree, exponent, at)


def _is_pointless(name: str, argument: Tree) -> bool:
    """Nobody writes √1, √4 or log 1, so in √1-4x the brackets were lost."""
    if not isinstance(argument, Number):
        return False
    return argument.value == 1 or (name == "sqrt" and isqrt(argument.value) ** 2 == argument.value)


def _bare_argument(parser: Grammar, name: str, at: int) -> Tree:
    """That of sin x, sin 2x, log x^2 or √2. Nothing may follow that could belong to it."""
    if parser.kind not in ("name", "number", "decimal", "constant", "frac"):
        raise Misreading(f"{name} needs an argument, as in {name}(x)", at)
    is_root = name in ("sqrt", "cbrt")
    parts = [(parser.atom(), 1)] if parser.kind == "number" and parser.ahead() == "name" and not is_root else []
    parts.append((parser.atom() if is_root else parser.raised(parser.atom()), 1))
    is_constant_root = is_root and isinstance(parts[0][0], Number)
    goes_on = parser.kind in STARTS_FACTOR and parser.kind not in ("function", "radical")
    is_divided = parser.kind == "/" and parser.ahead() not in ("function", "radical") and not is_constant_root
    is_cut = parser.kind in ("+", "-") and len(parts) == 1 and _is_pointless(name, parts[0][0])
    if (goes_on and (parser.is_touching() or not is_constant_root)) or is_divided or is_cut or parser.kind == "^":
        raise Misreading(f"it is ambiguous where the argument of {name} ends: put brackets round it", at)
    return joined(Product(parts, at))


def _with_arguments(parser: Grammar, name: str, at: int) -> Tree:
    is_square = parser.kind == "["
    arguments = parser.listed()
    fewest, most = _ARGUMENTS.get(name, (1, 1))
    if not fewest <= len(arguments) <= most:
        raise Misreading(f"{name} takes {'one argument' if most == 1 else 'two arguments'}", at)
    if name == "root":
        return _root(arguments[0], arguments[1], at)
    if name == "qpochhammer":
        index = Index(parser.new_letter(arguments, at), at)
        term = Product([(arguments[0], 1), (Power(arguments[-1], index, at), 1)], at)
        return Repeated("Product", index.letter, Number(0), INFINITY, Sum([(Number(1), 1), (term, -1)], at), at)
    if name == "multinomial":
        if not is_square:  # Maple puts the total first, and Mathematica leaves it out
            raise Misreading("multinomial(…) is ambiguous: write it with factorials, as in (i+j+k)!/(i!*j!*k!)", at)
        total = Call("factorial", (Sum([(part, 1) for part in arguments], at),), at)
        return Product([(total, 1), *[(Call("factorial", (part,), at), -1) for part in arguments]], at)
    return Call(name, tuple(arguments), at)
