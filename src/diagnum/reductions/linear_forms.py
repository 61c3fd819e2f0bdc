"""Variables that occur only through one linear form S, which can take their place.

Only the power of S with the total degree of x^e has a term x^e. So the coefficient of x^e in F(S) is that of s^|e| in
F(s), times that of x^e in 1/(1 - S).
"""

from __future__ import annotations

from collections import defaultdict
from itertools import count

from flint import fmpq

from ..algebra.graph import Kind, Node, add, constant, multiply, variable
from ..algebra.question import Question
from ..algebra.walks import ordered, substitute, variables_of
from .outcomes import Factors, Reduced, listed


def _forms(function: Node) -> list[dict[int, fmpq]]:
    """Each with two variables or more, and 1 for the weight of the first."""
    weights: dict[int, dict[Node, fmpq]] = defaultdict(dict)  # of each variable, in each sum that it is a term of
    elsewhere: set[int] = set()
    for node in ordered(function):
        for child, number in node.parts if node.kind is not Kind.MONOMIAL else ():
            if child.kind is not Kind.MONOMIAL:
                continue
            if node.kind is Kind.SUM and child is variable(index := child.parts[0][0]):
                weights[index][node] = number
            else:
                elsewhere |= variables_of(child)
    alike: dict[tuple, dict[int, fmpq]] = defaultdict(dict)
    for index in sorted(weights.keys() - elsewhere):
        unit = next(iter(weights[index].values()))
        alike[tuple((node, weight / unit) for node, weight in weights[index].items())][index] = unit
    return [{i: unit / form[min(form)] for i, unit in form.items()} for form in alike.values() if len(form) > 1]


def _geometric(question: Question, form: dict[int, fmpq], name: str) -> Question:
    """1/(1 - S). Its critical point has S = 1, so the coordinates are the function's own over the value of S."""
    function = multiply([(add([(variable(k), -c) for k, c in enumerate(form.values())], 1), -1)])
    names = tuple(f"{question.names[i]}/{name}" for i in form)
    return Question(function, tuple(question.direction[i] for i in form), names)


def with_forms_merged(question: Question) -> Reduced | None:
    """For a direction of positive entries."""
    if not (forms := _forms(question.function)):
        return None
    kept = sorted(set(range(question.dimension)).difference(*forms))
    images = [constant(0)] * question.dimension
    for new, old in enumerate([*kept, *map(min, forms)]):
        images[old] = variable(new)
    fresh = (name for name in (f"s{number or ''}" for number in count()) if name not in question.names)
    names = [next(fresh) for _ in forms]
    merged = Question(
        substitute(question.function, images),
        (*(question.direction[i] for i in kept), *(sum(question.direction[i] for i in form) for form in forms)),
        (*(question.names[i] for i in kept), *names),
    )
    series = [_geometric(question, form, name) for form, name in zip(forms, names, strict=True)]
    if series[0].function is question.function:
        return None
    description = " ".join(
        f"The function has {listed([question.names[i] for i in form])} only in one linear form S. A variable {name} "
        f"takes its place, and the diagonal of 1/(1 - S/{name}) is a factor."
        for form, name in zip(forms, names, strict=True)
    )
    return Reduced(Factors((merged, *series)), description, is_tentative=True)
