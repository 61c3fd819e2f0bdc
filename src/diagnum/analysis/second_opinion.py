"""When an answer from critical points is worth asking of the differential equation too."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import lcm, tau

from flint import acb

from ..algebra.question import Question
from ..algebra.univariate import is_long
from ..algebra.walks import monomials_in
from ..findings import Findings
from ..numbers.precision import working_precision
from ..numbers.roots import root_of_unity
from ..series.plans import Plan, leaves

_MOST_DIMENSION = 4
_SMALL_DEGREE, _MOST_DEGREE = 100, 1000  # in one variable
_FEW_ORDERS = 4
_LOW_DEGREE = 24  # of an algebraic function
_MOST_PERIOD = 60
_BITS = 128


def is_a_long_line(plan: Plan, degree: int = _MOST_DEGREE) -> bool:
    return any(is_long(leaf.question, degree) for leaf in leaves(plan))


def may_cancel_along_the_step(plan: Plan) -> bool:
    """For a long line. The nearest poles may give nothing at the multiples of a step, which the equation shows."""
    return any(max(leaf.question.direction) > 1 for leaf in leaves(plan))


def is_small(plan: Plan) -> bool:
    """Whether differential equations are likely to be found quickly."""
    return not is_a_long_line(plan, _SMALL_DEGREE) and all(
        leaf.question.dimension <= _MOST_DIMENSION and leaf.question.function.is_rational for leaf in leaves(plan)
    )


def may_settle_doubts(plan: Plan) -> bool:
    """The points of a function that is not rational have no number field in which a coefficient could be zero."""
    return is_small(plan) or all(is_a_short_algebraic(leaf.question) for leaf in leaves(plan))


def is_a_short_algebraic(question: Question) -> bool:
    """In one variable, at a low degree."""
    if question.dimension > 1 or question.function.is_rational:
        return False
    from ..algebra.functions import is_algebraic

    return is_algebraic(question.function) and all(abs(e[0]) <= _LOW_DEGREE for e in monomials_in(question.function))


def _is_a_small_algebraic(question: Question) -> bool:
    """In one variable many orders are cheap at the points too."""
    from ..algebra.functions import is_algebraic

    return 1 < question.dimension <= _MOST_DIMENSION and is_algebraic(question.function)


def may_be_slow(plan: Plan, orders: int) -> bool:
    """In one variable the orders come from one Taylor series, which nothing beats."""
    if orders <= _FEW_ORDERS or not any(p.method == "points" and p.question.dimension > 1 for p in leaves(plan)):
        return False
    return is_small(plan) or all(_is_a_small_algebraic(leaf.question) for leaf in leaves(plan))


def is_slow(plan: Plan, orders: int) -> bool:
    """Once the leading term has been computed."""
    return not all(leaf.is_cheap(orders) for leaf in leaves(plan))


def _seems_periodic(base: acb) -> bool:
    with working_precision(_BITS):
        turn = Fraction(float(acb(base.mid()).arg()) / tau).limit_denominator(_MOST_PERIOD)
        return base.overlaps(abs(base) * root_of_unity(turn % 1))


def _doubtful_terms(findings: Findings) -> int:
    """Those that may be zero, or whose base may be a root of unity times its modulus."""
    return sum(
        term.coefficient.contains(0) or (term.turn is None and _seems_periodic(term.base)) for term in findings.terms
    )


def doubts_in(findings: Findings) -> int:
    """How many terms are in doubt, and how many residue classes of n are balls round zero."""
    count = _doubtful_terms(findings)
    turns = {term.turn for term in findings.terms}
    if len(turns) < 2 or None in turns:
        return count
    period = lcm(findings.stride, findings.period, *(turn.denominator for turn in turns if turn))
    if period > _MOST_PERIOD * findings.stride:
        return count
    with working_precision(_BITS):
        for n in range(0, period, findings.stride):
            if n % findings.period not in findings.zero_classes:
                sums: dict[tuple, acb] = {}
                for term in findings.terms:
                    order = term.power, term.log_power
                    sums[order] = term.coefficient * root_of_unity(Fraction(term.turn or 0) * n % 1) + sums.get(
                        order, 0
                    )
                count += all(total.contains(0) for total in sums.values())
    return count


def with_the_points_of(first: Findings, second: Findings) -> Findings:
    """The second's terms, with the contributing points that the first has proved."""
    if first.assumptions or not second.terms or not first.growth.overlaps(second.growth):
        return second
    return replace(
        second,
        points=first.points,
        proof=tuple(dict.fromkeys(first.proof + second.proof)),
        reductions=tuple(dict.fromkeys(first.reductions + second.reductions)),
        notes=tuple(dict.fromkeys(first.notes + second.notes)),
    )


def less_doubtful(first: Findings, second: Findings) -> Findings:
    """The first's terms stand, unless the second settles a doubt about one."""
    if not second.terms or _doubtful_terms(second) < _doubtful_terms(first):
        return with_the_points_of(first, second)
    period = lcm(first.period, second.period, first.stride)
    zeros = [n for n in range(0, period, first.stride) if any(n % f.period in f.zero_classes for f in (first, second))]
    if len(zeros) == len(first.zero_classes) * (period // first.period):
        return first
    proof = (*first.proof, "The diagonal's recurrence, which is proved, makes every term of some residue classes zero.")
    return replace(first, period=period, zero_classes=tuple(zeros), proof=proof)
