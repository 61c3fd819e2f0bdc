"""Short ways to build the objects that the provers take."""

from fractions import Fraction

from flint import acb, arb

from diagnum.algebra.diagonal import Diagonal
from diagnum.algebra.polynomials import expand
from diagnum.critical.certify.anchors import Anchor
from diagnum.critical.certify.krawczyk import certify
from diagnum.reading import read_problem


def graph(text, variables="x,y"):
    return read_problem(text, variables=variables.split(",")).function


def polynomial(text, variables="x,y"):
    return expand(graph(text, variables), variables.count(",") + 1).numerator


def diagonal(text, direction=None):
    problem = read_problem(text, direction)
    return Diagonal.from_quotient(expand(problem.function, len(problem.steps)), problem.steps, problem.variables)


def anchor_near(factors, direction, point):
    return Anchor(certify(factors, direction, [acb(entry).log() for entry in point]))


def coefficient_of(answer, power):
    (term,) = [term for term in answer.terms if term.power == Fraction(power)]
    return term.coefficient


def holds(ball, value, digits=14):
    """The ball meets a much tighter one round the true value, and is itself narrow."""
    return acb(ball).overlaps(acb(value)) and acb(ball).rad() < abs(acb(value)) * arb(10) ** -digits
