"""Every printed form, read back and evaluated, equals the JSON."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from report.reading_back import json_values, read_latex, read_oeis, read_text

import diagnum

DIGITS = 30
N = sympy.Symbol("n")


def check_forms(answer, sizes=(17, 18, 19, 20)):
    data = json.loads(json.dumps(answer.to_dict()))
    expression, loaded = answer.to_sympy(), diagnum.Answer.from_dict(data)
    with mpmath.workdps(2 * DIGITS):
        forms = [read_text(str(answer)), read_latex(answer.to_latex()), read_oeis(answer.to_oeis())]
        for n in (size * answer.stride for size in sizes):
            value, scale, error = json_values(data, n)
            assert abs(value.imag) <= 1e-22 * scale
            others = [mpmath.mpf(expression.subs(N, n).evalf(DIGITS)), *(form.value(n) for form in forms)]
            assert all(abs(other - value) <= 1e-22 * scale for other in others)
            # The error term is the JSON's, up to a constant in each residue class.
            later = n + 27720 * answer.stride * answer.period
            for form in forms[:2] if error and form_has_error(forms[0], n) else ():
                first, second = (error_of(form, k) / json_values(data, k)[2] for k in (n, later))
                assert mpmath.almosteq(first, second, 1e-15)
    assert [(t.power, t.log_power) for t in loaded.terms] == [(t.power, t.log_power) for t in answer.terms]
    assert (loaded.factorial_power, loaded.error_log_power) == (answer.factorial_power, answer.error_log_power)
    return forms


def error_of(form, n):
    weight = mpmath.mpf(10) ** 100
    return abs(form.value(n, weight) / weight)


def form_has_error(form, n):
    return form.value(n, 10**100) != form.value(n)


def one_variable(random, name):
    """Its poles are likely to share a modulus with those of the others, and to lie at simple angles."""
    square = random.choice([1, 1, 2, 3, 4, 7])
    kinds = [f"1 - {square}*t^2", "1 + 2*t", "1 - t - t^2", "1 - t^2 + 3*t^4"]
    kinds += [f"1 + {k}*t + {square}*t^2" for k in (-2, -1, 0, 1)] + [f"1 - t^{k}" for k in (1, 3, 5)]
    factors = random.sample(kinds, random.choice([1, 1, 2]))
    below = "*".join(f"({factor})^{random.choice([1, 1, 2])}" for factor in factors)
    return f"({random.choice(['1', '1', 't', '2 - 3*t', '1 + t^3'])})/({below})".replace("t", name)


def two_variables(random):
    power = random.choice([1, 1, 1, 2, 3])
    below = f"1 - {random.choice([1, 2, -1])}*x^{power} - y^{power} + {random.choice([0, 0, -1, 2, 3])}*(x*y)^{power}"
    return f"({random.choice(['1', '1', '1 + 5*x*y', 'x - 2*y'])})/({below})"


def draw(random):
    function = random.choice(
        [
            lambda: one_variable(random, "x"),
            lambda: f"{one_variable(random, 'x')}*{one_variable(random, 'y')}",
            lambda: " - ".join(f"{one_variable(random, 'x')}*{one_variable(random, 'y')}" for _ in range(2)),
            lambda: two_variables(random),
            lambda: f"{two_variables(random)}*{one_variable(random, 'z')}",
            lambda: f"{two_variables(random)} + {two_variables(random)}",
        ]
    )()
    step = random.choice(["1", "1", "1", "2", "1/2", "1/3", "3/2"])
    return function, [step] * sum(name in function for name in "xyz")


def check_random_function(seed):
    random = Random(seed)
    function, direction = draw(random)
    options = {"digits": DIGITS, "terms": random.choice([1, 1, 2, 4]), "exact": seed % 2 == 0, "method": "points"}
    try:
        answer = diagnum.asymptotics(function, direction, **options)
    except diagnum.Refusal:
        return None
    if not answer.terms:
        return None
    page, *_ = check_forms(answer)
    if page.is_whole:
        exact = diagnum.coefficients(function, direction, count=21).to_dict()["coefficients"]
        with mpmath.workdps(2 * DIGITS):
            for m in (19, 20):
                n, term = m * answer.stride, Fraction(exact[m])
                scale = json_values(answer.to_dict(), n)[1]
                assert abs(page.value(n) - mpmath.mpf(term.numerator) / term.denominator) <= 1e-22 * scale
    return answer


def test_random_functions():
    assert sum(check_random_function(seed) is not None for seed in range(30)) >= 22


@pytest.mark.parametrize("function", ["1/((1-x)*(1-x^20))", "x/(1-x+3*x^2)", "x^5/((1-x^7)*(1-x^2))"])
def test_phases_that_are_multiples_of_pi(function):
    answer = diagnum.asymptotics(function, digits=DIGITS, terms=2)
    assert re.search(r"[+-] (\d+·)?π/\d+\)", str(answer))
    check_forms(answer)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "function",
    [
        "log(1/(1-x))^2/(1+x)",
        "(1-9*x)^(-1/3) + (1+9*x)^(-3/4)",
        "log(1-x+3*x^2)*exp(x)",
        "E.g.f.: tan(x)",
        "a(n) = n! * [x^n] exp(-x)/(1-x)",
        "a(n) = Sum_{k=0..n} binomial(n,k)^2*binomial(n+k,k)/(n+1)",
        "a(n) = (3*n)!/(n!*(2*n+1)!)/n!",
        "1/((1-x-y)*(1-2*x))^2",
    ],
)
def test_logarithms_fractions_and_factorials_as_they_arise(function, exact):
    check_forms(diagnum.asymptotics(function, digits=DIGITS, terms=2, exact=exact))


@pytest.fixture(scope="module")
def shapes():
    functions = ["1/(1-x-y)", "1/(1+x-y)", "1/(1-x-y+3*x*y)", "(1+5*x*y)/(1-x^2-y^2)", "1/(1-x^3-y^3)"]
    return [diagnum.asymptotics(function, digits=DIGITS, terms=3) for function in functions]


SIZES = st.tuples(st.fractions(-4, 4, max_denominator=4), st.integers(0, 12))


@settings(max_examples=15)
@given(
    st.integers(0, 4),
    st.lists(SIZES, min_size=2, max_size=4, unique=True).map(lambda sizes: sorted(sizes, reverse=True)),
    st.fractions(-2, 2, max_denominator=2),
)
def test_any_powers_logarithms_and_factorials(shapes, number, sizes, factorial_power):
    *sizes, (error_power, error_log_power) = sizes
    new = dict(zip(sorted({term.power for term in shapes[number].terms}, reverse=True), sizes, strict=False))
    terms = [
        replace(t, power=new[t.power][0], log_power=new[t.power][1]) for t in shapes[number].terms if t.power in new
    ]
    answer = replace(
        shapes[number],
        terms=tuple(terms),
        error_power=error_power,
        error_log_power=error_log_power,
        factorial_power=factorial_power,
        solver="numpy",  # so that it is printed from its fields alone
    )
    check_forms(answer)
    needs_more = factorial_power or error_log_power or any(term.log_power for term in terms)
    assert answer.to_dict()["format"] == (2 if needs_more else 1)
    with mpmath.workdps(2 * DIGITS):
        value, scale, _ = json_values(answer.to_dict(), 18)
        assert abs(mpmath.mpf(answer.evaluate(18).mid().str(DIGITS, radius=False)) - value) <= 1e-22 * scale


@pytest.mark.parametrize("exact", [False, True])
def test_conjugates_are_not_paired_by_counting(exact):
    function = "1/((1-2*x+7*x^2)*(1+3*x+7*x^2)*(1-8*y+112*y^2)*(1+12*y+112*y^2)*(1+z))"
    answer = diagnum.asymptotics(function, "1/2,1/2,1/2", digits=DIGITS, exact=exact)
    with mpmath.workdps(2 * DIGITS):
        assert all(mpmath.almosteq(form.value(20), 677816303616, 1e-20) for form in check_forms(answer))


def test_terms_of_different_classes_are_never_added():
    """One term lies above the axis and one below, but they are no pair: each is its own real part."""
    first, second = (diagnum.asymptotics(f"1/(1 - {k}*x + 7*x^2)", digits=DIGITS) for k in (2, 3))
    above = replace(first.terms[0], coefficient=2 * first.terms[0].coefficient)
    below = replace(second.terms[1], coefficient=2 * second.terms[1].coefficient, base_class=1)
    assert above.base.imag * below.base.imag < 0
    with mpmath.workdps(2 * DIGITS):
        printed = read_text(str(replace(first, terms=(above, below), solver="groebner")))
        assert mpmath.almosteq(printed.value(3), (8 - 28) + (27 - 42), 1e-12)  # k³ - 14k
