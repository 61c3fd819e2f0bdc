"""Binomials, factorials and the named sequences, each as a term."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...algebra.functions import ONE, apply, minus, over, plus, times
from ...algebra.graph import constant, variable
from ..syntax import Call
from .forms import Forms
from .linear import Linear
from .terms import UNIT, Term, Written, power_term

NAMED = ("binomial", "factorial", "Catalan", "Fibonacci", "Lucas", "Stirling1", "Stirling2")


def named_term(call: Call, forms: Forms, new_variable: Callable[[], int]) -> Term:
    name, k = call.function, forms.whole(call.arguments[-1], call)
    written = (Written(k, call),)
    if name == "binomial":
        return replace(UNIT, binomials=(Written((forms.linear(call.arguments[0], call), k), call),))
    if name == "factorial":
        return replace(UNIT, above=written)
    if name == "Catalan":
        return replace(UNIT, binomials=(Written((k * 2, k), call),), divisors=(Written(k + 1, call),), natural=written)
    z = variable(new_variable())
    if name in ("Fibonacci", "Lucas"):
        series = over(z if name == "Fibonacci" else minus(constant(2), z), minus(ONE, plus(z, times(z, z))))
        return replace(power_term(series, Linear((), 1), call) * power_term(z, -k, call), natural=written)
    # S(m, k) = m!/k!·[z^m] f^k, where f/z is a unit.
    m = forms.whole(call.arguments[0], call)
    column = minus(apply("exp", z), ONE) if name == "Stirling2" else apply("log", plus(ONE, z))
    term = power_term(over(column, z), k, call) * power_term(z, k - m, call)
    return replace(term, above=(Written(m, call),), below=written, natural=written)
