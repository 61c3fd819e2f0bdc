"""Random formulas against their own terms, which are computed here with Python's numbers alone.

DIAGNUM_FUZZ sets the number of examples, for a longer run.
"""

import os
from collections import Counter
from fractions import Fraction
from math import factorial, prod

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from diagnum.extraction.sequence import sequence_terms
from diagnum.reading import read_problem

many = settings(max_examples=int(os.environ.get("DIAGNUM_FUZZ", "24")))
COUNT = 10  # more than the translation itself compares


def binomial(a, b):
    return prod((Fraction(a - i, i + 1) for i in range(b)), start=Fraction(1)) if b >= 0 else 0


def value(text, **indices):
    """The text is made here, in the part of the syntax that Python shares."""
    names = {"binomial": binomial, "floor": lambda x: x // 1, "ceiling": lambda x: -(-x // 1), "min": min}
    names |= {"C": lambda a, b: binomial(a, int(b)), "factorial": lambda x: Fraction(factorial(int(x)))}
    return eval(text.replace("^", "**"), names, {name: Fraction(entry) for name, entry in indices.items()})


def total(ranges, body, **indices):
    if not ranges:
        return value(body, **indices)
    (letter, low, high), *inner = ranges
    values = range(int(value(low, **indices)), int(value(high, **indices)) + 1)
    return sum(total(inner, body, **indices, **{letter: k}) for k in values)


def assert_has_terms(text, term, count=COUNT, **options):
    problem = read_problem(text, **options)
    found = [Fraction(int(value.p), int(value.q)) for value in sequence_terms(problem, count)]
    assert found == [term(n) for n in range(count)]
    again = read_problem(problem.reading, problem.direction, problem.variables)
    assert (again.function, again.direction, again.initial) == (problem.function, problem.direction, problem.initial)
    assert read_problem(problem.translation.function, None, problem.variables).function is problem.function


def linear(letters, slopes=(0, 0, 1, 1, 1, -1, 2)):
    parts = [st.sampled_from(slopes).map(lambda slope, x=x: f"{slope}*{x}+") for x in letters]
    return st.tuples(*parts, st.sampled_from(["0", "0", "0", "1", "-1", "2"])).map("".join)


def binomials(letters):
    return st.tuples(linear(letters), linear(letters)).map(lambda pair: "C({},{})".format(*pair))


EXTRAS = ["1", "(-1)^k", "2^(n-k)", "k", "(k^2+n)", "(2^k-1)", "C(n,floor(k/2))", "(-1)^floor(k/2)", "C(n/2,k)", "3^n"]
EXTRAS += ["2^min(k,n-k)", "abs(n-2*k)"]
DIVIDED = [
    *["C(2*k,k)/(k+1)", "C(n,k)/(k+2)", "C(3*k,k)/(2*k+1)", "C(2*k,k)/(2*k-1)", "C(n+k,2*k)/(2*k+1)"],
    *["C(n+k+1,k)/(n+k+1)", "factorial(2*k)/factorial(k)/factorial(k+2)", "factorial(n+k)/factorial(k)/factorial(n+1)"],
]
HIGHS = ["n", "n", "n-1", "2*n", "floor(n/2)", "ceiling(n/3)", "n-floor(n/2)", "min(n,3)", "n+2"]


@many
@given(
    st.sampled_from(["0", "0", "1", "2", "-n", "floor(n/2)", "n"]),
    st.sampled_from(HIGHS),
    st.lists(binomials("nk"), min_size=1, max_size=2),
    st.sampled_from(EXTRAS),
)
def test_a_single_sum(low, high, factors, extra):
    body = "*".join([*factors, extra])
    assert_has_terms(f"a(n) = Sum_{{k={low}..{high}}} {body}", lambda n: total([("k", low, high)], body, n=n))


@many
@given(st.sampled_from(HIGHS), st.sampled_from(DIVIDED), binomials("nk"), st.sampled_from(EXTRAS[:6]))
def test_a_sum_with_a_divisor(high, divided, other, extra):
    body = f"{divided}*{other}*{extra}"
    assert_has_terms(f"Sum_{{k=0..{high}}} {body}", lambda n: total([("k", "0", high)], body, n=n))


@settings(many, max_examples=many.max_examples // 2)
@given(
    st.sampled_from(["0", "1", "k"]),
    st.sampled_from(["k", "n", "n-k", "floor(k/2)"]),
    st.lists(binomials("nkj"), min_size=1, max_size=2),
    st.sampled_from(["1", "(-1)^j", "j", "2^k"]),
)
def test_a_nested_sum(low, high, factors, extra):
    ranges, body = [("k", "0", "n"), ("j", low, high)], "*".join([*factors, extra])
    assert_has_terms(f"Sum_{{k=0..n}} Sum_{{j={low}..{high}}} {body}", lambda n: total(ranges, body, n=n), 9)


def times(left, right, keep=lambda exponents: True):
    product = Counter()
    for a, p in left.items():
        for b, q in right.items():
            if keep(exponents := tuple(map(sum, zip(a, b, strict=True)))):
                product[exponents] += p * q
    return product


def spelt(polynomial, names="xy"):
    monomials = ["*".join(f"{x}^({e})" for x, e in zip(names, key, strict=False)) for key in polynomial]
    return "(" + " + ".join(f"({c})*{m}" for m, c in zip(monomials, polynomial.values(), strict=True)) + ")"


def raised(polynomial, exponent, most):
    """A series in one variable that starts with 1, by the binomial theorem."""
    rest, power, result = {key: c for key, c in polynomial.items() if key[0]}, {(0,): 1}, Counter()
    for k in range(most + 1):
        result.update({key: binomial(exponent, k) * c for key, c in power.items()})
        power = times(power, rest, lambda key: key[0] <= most)
    return result


coefficients = st.sampled_from([1, 1, 2, -1, -3])
units = st.dictionaries(st.tuples(st.integers(1, 3)), coefficients, min_size=1).map(lambda rest: {(0,): 1} | rest)
laurents = st.dictionaries(st.tuples(st.integers(-2, 2), st.integers(-1, 1)), coefficients, min_size=2, max_size=4)
small = st.integers(-2, 2)


@many
@given(units, units, st.integers(0, 2), small, st.sampled_from([1, 2, -1, Fraction(1, 2)]), small, small)
def test_a_coefficient_of_a_power(f, g, slope, shift, rate, more, order):
    def term(n):
        most = max(0, slope * n + shift)
        return times(raised(f, rate * n + more, most), raised(g, order, most))[slope * n + shift,]

    assert_has_terms(f"[x^({slope}*n+{shift})] {spelt(f)}^({rate}*n+{more})*{spelt(g)}^({order})", term)


@many
@given(laurents, laurents, st.integers(1, 2))
def test_a_constant_term(steps, start, rate):
    def term(n):
        product = start
        for _ in range(rate * n):
            product = times(product, steps)
        return product.get((0, 0), 0)

    assert_has_terms(f"Constant term of {spelt(start)}*{spelt(steps)}^({rate}*n)", term)


@many
@given(laurents, laurents, small, small, st.integers(1, 3))
def test_a_walk_in_any_direction(steps, start, a, b, length):
    assume(min(map(min, steps)) < 0)

    def term(n):
        product = start
        for _ in range(length * n):
            product = times(product, steps)
        return product.get((a * n, b * n), 0)

    text = f"{spelt(start)}/(1 - t*{spelt(steps)})"
    assert_has_terms(text, term, 7, direction=(a, b, length), variables="x,y,t")


@many
@given(st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 1)), coefficients, min_size=2), small, small, small)
def test_a_shifted_coefficient(steps, a, b, slope):
    assume((0, 0) not in steps)

    def term(n):
        wanted, power, found = (abs(slope) * n + a, n + b), {(0, 0): 1}, 0
        while power:
            found += power.get(wanted, 0)
            power = times(power, steps, lambda key: key[0] <= wanted[0] and key[1] <= wanted[1])
        return found

    assert_has_terms(f"[x^({abs(slope)}*n+{a}) y^(n+{b})] 1/(1 - {spelt(steps)})", term)
