"""The coefficient of a monomial, as `[x^n] F` or as a call in Maple, Mathematica or PARI."""

from __future__ import annotations

from .cursor import CLOSING, STARTS_FACTOR
from .grammar import Grammar
from .syntax import (
    Call,
    Coefficient,
    Index,
    Misreading,
    Number,
    Power,
    Product,
    Repeated,
    Sum,
    Tree,
    Variable,
    is_plainly_whole,
    joined,
    walk,
)

_AT_THE_ORIGIN = "only coefficients of the series at 0 can be read"


def is_monomial(tree: Tree) -> bool:
    if isinstance(tree, Power):
        return is_monomial(tree.base)
    if isinstance(tree, Product):
        factors = [factor for factor, _ in tree.parts if factor != Number(1)]
        return bool(factors) and all(map(is_monomial, factors))
    return isinstance(tree, Variable)


def after_square_brackets(parser: Grammar, inside: Tree, at: int) -> Tree:
    """Round a monomial they ask for its coefficient in what follows. Otherwise they only group."""
    if not is_monomial(inside):
        if not is_plainly_whole(inside) and not any(isinstance(part, Variable) for part in walk(inside)):
            parser.possible_floors.append((inside, at))
        return inside
    parser.accept("*")
    if parser.kind not in STARTS_FACTOR and parser.kind != "-":
        raise Misreading("a function must follow, as in [x^n] 1/(1-x); to group, use round brackets", at)
    parser.descend()
    terms = [(joined(parser.factors()), 1)]
    while parser.kind in ("+", "-") and not _next_term_extracts(parser):
        place, sign = parser.at, parser.signs()
        terms.append((joined(parser.factors()), sign))
        if not any(isinstance(part, Variable) for part in walk(terms[-1][0])):
            raise Misreading("it is ambiguous whether [x^n] reaches past this sign: put brackets to show it", place)
    parser.depth -= 1
    body = terms[0][0] if len(terms) == 1 else Sum(terms, at)
    if isinstance(body, Coefficient) and body.monomial is not None:
        return Coefficient(Product([(inside, 1), (body.monomial, 1)], at), body.body, at)
    return Coefficient(inside, body, at)


def check_floors(parser: Grammar, whole: Tree) -> None:
    """Many write [n/2] for a floor. Only as the last value of an index does that make no difference."""
    ends = {id(part.high) for part in walk(whole) if isinstance(part, Repeated)}
    for inside, at in parser.possible_floors:
        if id(inside) in ends:
            continue
        functions = {part.function for part in walk(inside) if isinstance(part, Call)}
        if not functions or not functions <= {"binomial", "factorial"}:
            raise Misreading("these square brackets are ambiguous: write floor(…), or round brackets to group", at)
        parser.warnings.append("Square brackets were read as round ones; for the integer part, write floor(…).")


def _next_term_extracts(parser: Grammar) -> bool:
    depth = 0
    for position in range(parser.position + 1, len(parser.tokens)):
        kind = parser.tokens[position][0]
        if kind == "[" and parser.tokens[position - 1][0] not in ("function", "repeat"):
            return True
        depth += (kind in CLOSING) - (kind in CLOSING.values())
        if depth < 0 or (not depth and kind in ("+", "-")):
            break
    return False


def read_extraction_call(parser: Grammar, name: str, at: int) -> Tree:
    """coeff(F, x, n), Coefficient[F, x^n], coeftayl(F, x=0, n), SeriesCoefficient[F, {x, 0, n}] or polcoef(F, n)."""
    bracket = parser.open()
    body = parser.sum()
    parser.expect(",", "the power whose coefficient is wanted is missing")
    if name == "seriescoefficient":
        powers = [_series_power(parser.listed(), at)]
        while parser.accept(","):
            powers.append(_series_power(parser.listed(), at))
        monomial = joined(Product([(power, 1) for power in powers], at))
    else:
        first = parser.sum()
        if parser.accept("=") and parser.sum() != Number(0):
            raise Misreading(_AT_THE_ORIGIN, at)
        second = parser.sum() if parser.accept(",") else None
        if name == "polcoef":
            monomial = Power(second or _only_variable(body, at), first, at)
        else:
            monomial = first if second is None else Power(first, second, at)
    parser.close(bracket)
    if not is_monomial(monomial):
        raise Misreading("write the coefficient as in [x^n] F or coeff(F, x, n)", at)
    return Coefficient(monomial, body, at)


def _series_power(entries: list[Tree], at: int) -> Tree:
    if len(entries) != 3 or entries[1] != Number(0) or isinstance(entries[0], Index):
        raise Misreading(_AT_THE_ORIGIN + ", as in {x, 0, n}", at)
    return Power(entries[0], entries[2], at)


def _only_variable(body: Tree, at: int) -> Tree:
    variables = {part[:2]: part for part in walk(body) if isinstance(part, Variable) and not part.subscripts}
    if len(variables) != 1:
        raise Misreading("name the variable, as in polcoef(F, n, x)", at)
    return next(iter(variables.values()))
