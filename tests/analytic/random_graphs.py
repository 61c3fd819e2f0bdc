"""Random power series that are not rational, as text, and their exact coefficients."""

from fractions import Fraction

from diagnum.extraction.diagonal import diagonal_values
from diagnum.extraction.values import as_number
from diagnum.problem import Problem
from diagnum.reading import read_problem

_OF_SMALL = [
    "exp({})-1",
    "log(1-{})",
    "sin({})",
    "sinh({})",
    "cos({})-1",
    "cosh({})-1",
    "tan({})",
    "atan({})",
    "asin({})",
]
_OF_SMALL += ["1-sqrt(1-{})", "(1-{})^(-1/3)-1", "(1+{})^(3/2)-1", "1/(1-{})-1", "-log(1-{})", "sec({})-1"]
_RANGES = [
    "Sum_{{k>=1}} {0}^(k^2)",
    "Sum_{{k>=1}} (-1)^k*k*{0}^(k*(k+1)/2)",
    "Sum_{{k>=1}} {0}^(2*k-1)/k!",
    "Sum_{{k>=1}} {0}^k/(1-{0}^k)",
    "Sum_{{k>=2}} k*{0}^k/(2^k+1)",
    "Sum_{{k>=1}} {0}^(k^2)/Product_{{j=1..k}} (1-{0}^j)",
    "Product_{{k>=1}} (1+{0}^k) - 1",
    "Product_{{k>=1}} (1-{0}^(2*k))^(-k) - 1",
    "Product_{{k>=1}} (1-{0}^k/k) - 1",
]


def small(random, names, depth, signs=(1, 1, -1)):
    """A series without a constant term."""
    choice = random.random()
    weight = random.choice(["", "", "", "2*", "1/2*", "1/3*"])
    sign = "-" * (random.choice(signs) < 0)
    if not depth or choice < 0.15:
        return f"({sign}{weight}{random.choice(names)}^{random.choice([1, 1, 1, 2, 3])})"
    inner = small(random, names, depth - 1, signs)
    if choice < 0.4:
        return f"({inner}+{small(random, names, depth - 1, signs)})"
    if choice < 0.52:
        return f"({inner}*(1+{small(random, names, depth - 1, signs)}))"
    if choice < 0.62:
        return f"({sign}{weight}(({random.choice(_RANGES).format(random.choice(names))})))".replace(" - 1))", ") - 1)")
    return f"({sign}{weight}({random.choice(_OF_SMALL).format(inner)}))"


def function(random):
    """With a direction."""
    shape = random.choice(["one", "one", "powers", "powers", "two"])
    outer = random.choice(["1/({})", "1/({})", "1/({})^2", "({})^(-1/2)", "({})^(1/3)", "log({})", "1/(1+sqrt({}))"])
    amplitude = random.choice(["1", "1", "exp(x)", f"(1+{small(random, 'x', 1)})", "1/(1+3*x)"])
    if shape == "one":
        return f"{amplitude}*{outer.format(f'1-x-{small(random, chr(120), 2)}')}", (1,)
    direction = random.choice([(1, 1), (1, 1), (2, 1), (1, 2)])
    inner = f"1-y*(1+{small(random, 'x', 2)})" if shape == "powers" else f"1-x-y-{small(random, 'xy', 2)}"
    return f"{amplitude}*{outer.format(inner)}", direction


def graph_of(text, names):
    return read_problem(text, variables=list(names)).function


def coefficients(node, direction, count):
    """Rational numbers, or balls at the working precision."""
    problem = Problem(node, tuple("xyz"[: len(direction)]), tuple(map(Fraction, direction)))
    return [as_number(value) for value in diagonal_values(problem, count)]
