"""Longer spellings, for guards that share a zero or whose argument reaches ±π."""

from __future__ import annotations

from flint import fmpq

from ...algebra.functions import ONE, apply, minus, outside_ranges, over, plus, power, scaled, times
from ...algebra.graph import Kind, Node, add, multiply
from ...algebra.polynomials import TooLargeToExpand, terms_of
from ...algebra.walks import variables_of
from .atoms import InAtoms
from .guards import canonical, guarded_by, guards_of
from .spellings import as_written, factored, rewritten

_HALF = fmpq(1, 2)


def _by_half_angles(function: Node) -> Node:
    """asin u branches at 1 - u and at 1 + u, and cos 2h is split where cos h ± sin h is a guard too."""
    guards = {guard.node for guard in guards_of(function)}

    def rule(node: Node) -> Node:
        if node.label == "asin" and variables_of(node):
            u = node.children[0]
            cosine = times(power(minus(ONE, u), _HALF), power(plus(ONE, u), _HALF))
            return scaled(apply("atan", over(u, plus(ONE, cosine))), 2)
        if node.label == "cos" and variables_of(node):
            cosine, sine = (apply(name, scaled(node.children[0], _HALF)) for name in ("cos", "sin"))
            factors = plus(cosine, sine), minus(cosine, sine)
            if any(canonical(factor)[0] in guards for factor in factors):
                return times(*factors)
        return node

    return rewritten(function, rule)


def _centred(base: Node) -> Node:
    """1 + eˣ as e^(x/2)·(e^(-x/2) + e^(x/2)), and likewise any sum of exponentials, or its quotient by a monomial."""
    total = base.children[0] if base.kind is Kind.DIVIDED else base
    if total.kind is not Kind.SUM:
        return base
    try:
        form = InAtoms(total)
    except TooLargeToExpand:
        return base
    exponentials = {i: atom.children[0] for i, atom in enumerate(form.atoms) if atom.label == "exp"}
    if not exponentials:
        return base
    middles = {i: fmpq(form.above.degrees()[i], 2) for i in exponentials}
    terms = []
    for exponents, coefficient in terms_of(form.above).items():
        others = multiply([(atom, exponents[i]) for i, atom in enumerate(form.atoms) if i not in exponentials])
        argument = add([(u, exponents[i] - middles[i]) for i, u in exponentials.items()])
        terms.append((times(others, apply("exp", argument)), coefficient))
    unit = over(apply("exp", add([(u, middles[i]) for i, u in exponentials.items()])), form.graph_of(form.below))
    return times(unit, add(terms) if base is total else base.remade([add(terms), base.children[1]]))


def _unscaled(node: Node) -> Node:
    return node.children[0] if node.kind is Kind.SUM and len(node.parts) == 1 and not node.constant else node


def with_guards_apart(function: Node) -> Node:
    """Of a graph that is `factored`."""
    function = factored(_by_half_angles(function))
    branches = {guard.node for guard in guards_of(function) if guard.is_branch}
    bases = {base for node in outside_ranges(function) for base in guarded_by(node) if variables_of(base)}
    turning = {_unscaled(base) for base in bases if canonical(base)[0] in branches}
    return as_written(rewritten(function, lambda node: _centred(node) if node in turning else node))
