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


def _may_round(parser: Grammar, inside: Tree, bracket: tuple[str, int], before: str) -> bool:
    """Whether these may be [n/2] for the integer part, or {n/2} for the fractional part."""
    kind, at = bracket
    may_be_latex = before in ("^", "_", "function", "radical") or "\\" in parser.text  # where bare braces only group
    if kind == "{" and parser.text[at] != "\\" and (parser.text[at] != "{" or may_be_latex):
        return False
    kinds = set(map(type, walk(inside)))
    return Variable not in kinds and (bool(parser.index) or Index in kinds) and not is_plainly_whole(inside)


def after_brackets(parser: Grammar, inside: Tree, bracket: tuple[str, int], before: str) -> Tree:
    """Square ones round a monomial ask for its coefficient in what follows. Otherwise they only group."""
    kind, at = bracket
    if not (kind == "[" and parser.index and is_monomial(inside)):
        if _may_round(parser, inside, bracket, before):
            parser.possible_floors.append((inside, bracket))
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


def _divides_by_an_index(tree: Tree) -> bool:
    divisors = [factor for part in walk(tree) if isinstance(part, Product) for factor, side in part.parts if side < 0]
    return any(isinstance(part, Index) for divisor in divisors for part in walk(divisor))


def check_floors(parser: Grammar, whole: Tree) -> None:
    """Only as the last value of an index does reading [n/2] as a floor make no difference."""
    ends = {id(part.high) for part in walk(whole) if isinstance(part, Repeated)}
    for inside, (kind, at) in parser.possible_floors:
        is_square = kind == "["
        if is_square and id(inside) in ends:
            continue
        name = "square brackets" if is_square else "braces"
        other = "floor(…) for the integer part" if is_square else "a - floor(a) for the fractional part"
        functions = {part.function for part in walk(inside) if isinstance(part, Call)}
        is_weight = not parser.index and _divides_by_an_index(inside)  # as in [1 + 1/k]*x^k
        if not is_weight and not (functions and functions <= {"binomial", "factorial"}):
            raise Misreading(f"these {name} are ambiguous: write {other}, or round brackets to group", at)
        parser.warnings.append(f"{name.capitalize()} were read as round brackets; write {other}.")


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
