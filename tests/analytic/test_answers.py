"""Answers for functions that are not rational, against exact coefficients and published constants."""

from random import Random

import pytest
from analytic.random_graphs import coefficients, function
from analytic.spelling import graph
from flint import arb
from oracle import differences, disagreement

import diagnum
from diagnum.algebra.question import Question
from diagnum.analytic.reductions import as_a_residue
from diagnum.numbers.precision import working_precision
from diagnum.reading import read_problem

POSITIVE, POLYNOMIALS, CONTOUR, TORUS = "or the cosine", "those polynomials", "closed path", "Balls on cells"


def _disagreement(text, direction, answer, count):
    problem = read_problem(text, direction)
    with working_precision(400):
        exact = coefficients(problem.function, problem.steps, count)
    return disagreement(answer, [0 if isinstance(value, arb) and value.contains(0) else value for value in exact])


@pytest.mark.parametrize(
    ("text", "direction", "route"),
    [
        ("1/(2-exp(x))^3", None, POSITIVE),
        ("sec(x)+tan(x)", None, POSITIVE),
        ("1/(1+cos(x))", None, POSITIVE),
        ("log(2-exp(x))^2/(2-exp(x))^(1/3)", None, POSITIVE),
        ("exp(asin(x))", None, POSITIVE),
        ("1/(2-asin(x))", None, POSITIVE),
        ("Product_{k>=1} 1/(1-2*x^k)", None, POSITIVE),
        ("1/(1-y*(exp(x)-1-x))", (3, 1), POSITIVE),
        ("1/(1-y*sinh(x))", (2, 1), POSITIVE),
        ("1/(1-y*tan(x))", (3, 1), POSITIVE),
        ("exp(x+y)/(exp(x)+exp(y)-exp(x+y))", None, POSITIVE),
        ("1/(1-y*Product_{k>=1} 1/(1-x^k)^k)", None, POSITIVE),
        ("1/(1-y*(1-sqrt(1-4*x))/(2*x))", None, POSITIVE),
        ("1/(1-y*exp(x))/sqrt(1-4*x)", None, POSITIVE),
        ("2/(1+sqrt(1-4*x^2)-2*x*y)", (3, 1), POSITIVE),
        ("(1-sqrt(1-4*x)-2*y)/(x-y+y^2)", (2, 1), POSITIVE),
        ("cos(x)/sqrt(1+x^2)", None, POLYNOMIALS),
        ("exp(1+x+x^2)/sqrt(1+x+x^2)", None, POLYNOMIALS),
        ("exp(sqrt(1-x))", None, POLYNOMIALS),
        ("log(1/(1-x-y))/(1-x-y)", None, POLYNOMIALS),
        ("(1-x-y+2*x*y)^(1/3)", None, POLYNOMIALS),
        ("exp(x+y)/((1-5*x-y)*(1-x-5*y))^2", None, POLYNOMIALS),
        ("1/(1-y*(cos(x)+x))", None, CONTOUR),
        ("1/sqrt(1-y*(cos(x)+x))", None, CONTOUR),
        ("1/(1-y*sin(x))", (3, 1), CONTOUR),
        ("1/(1-y*Product_{k>=1} (1-x^k)^24)", None, CONTOUR),
        ("1/(1-y*exp(x))/(1+2*x)", None, CONTOUR),
        ("1/(1-y*exp(x))/(1+x+20*x^2)^2", None, CONTOUR),
        ("1/(1-x*(cos(y)+y))/(2-exp(3*y))", (3, 2), CONTOUR),
        ("(1+x*y/sqrt(2))/(1-(1-x)*y/sqrt(2)-x*y^2)", (1, 3), CONTOUR),
        ("x/(exp(x)-1)", None, TORUS),
        ("1/(1-sin(x))", None, TORUS),
        ("asin(x)/(1-x)", None, TORUS),
        ("log(sec(x)+tan(x))", None, TORUS),
        ("log(1+exp(x))/(1+exp(x))", None, TORUS),
        ("sqrt(x/(exp(x)-1))", None, TORUS),
        ("1/Sum_{k>=0} (-x)^k/(k!*2^(k*(k-1)/2))", None, TORUS),
        ("1/Sum_{k>=0} (-1)^k*x^(k^2)/Product_{j=1..k} (1-x^j)", None, TORUS),
        ("atan(x)/(1-x/3)", None, TORUS),
        ("sqrt(1+x*exp(x)+x^2)", None, TORUS),
        ("(exp(x)-exp(y))/(x*exp(y)-y*exp(x))", None, TORUS),
        ("(y-1)/(y-exp(x*(y-1)))", (2, 1), TORUS),
        ("1/(1-x-y-z+sin(x*y)/5)", None, TORUS),
    ],
)
def test_three_orders_follow_the_coefficients(text, direction, route):
    answer = diagnum.asymptotics(text, direction, terms=3, digits=25, method="points")
    assert answer.status == "proved" and route in " ".join(answer.proof)
    is_dear = "z" in text or "exp(y)" in text or "(y-1)" in text or "sqrt(2)" in text or "x-y+y^2" in text
    assert _disagreement(text, direction, answer, 30 if is_dear else 80) is None


def test_a_branch_is_followed_beyond_the_principal_sheet():
    # At the nearest zeros, ±i, the other factor's argument is past π.
    text = "((1-9*x/10)^5+x^6/10^9)^(1/3)*exp(x)/(1+x^2)"
    answer = diagnum.asymptotics(text, digits=25, method="points")
    with working_precision(200):
        exact = coefficients(read_problem(text).function, (1,), 200)
        assert all(abs(answer.evaluate(n) - exact[n]) < 1e-4 for n in (198, 199))


def test_branches_at_the_roots_of_a_long_polynomial():
    # The coefficient of x^n in log(1 + x^53) is ±53/n at the multiples of 53.
    answer = diagnum.asymptotics("log(1+x^53)+exp(x)", method="points")
    assert answer.status == "proved" and POLYNOMIALS in " ".join(answer.proof)
    assert all(abs(answer.evaluate(n) * n - value) < 1e-9 for n, value in ((530, -53), (531, 0), (583, 53)))


def test_a_sparse_guard_of_high_degree():
    # The coefficient of (x·y)^(300·m) is C(4m, 2m)·C(2m, m)/16^m.
    answer = diagnum.asymptotics("1/sqrt(1-x^300-y^300)", method="points", timeout=60)
    assert answer.status == "proved" and abs(answer.growth**300 - 4) < 1e-9


@pytest.mark.parametrize("pole", ["297/100", "298/100"])  # just below the saddles, and just above
def test_a_close_race_between_a_pole_and_a_saddle_is_noted(pole):
    (note,) = diagnum.asymptotics(f"1/(1-y*(cos(x)+x))/(1+{pole}*x)").notes
    assert "smaller by only" in note


def test_random_functions():
    answered = 0
    for seed in range(200, 232):
        text, direction = function(Random(seed))
        try:
            answer = diagnum.asymptotics(text, direction, terms=2, digits=25, method="points")
        except diagnum.Refusal:
            continue
        answered += answer.status == "proved"
        counts = (100, 600) if len(direction) == 1 else (25, 60, 150)  # some set in late
        assert any(_disagreement(text, direction, answer, count) is None for count in counts), text
    assert answered >= 22


def test_the_constants_of_oeis_a008485():
    answer = diagnum.asymptotics("1/(1-y*Product_{k>=1} 1/(1-x^k))", digits=200)
    with working_precision(200):
        assert abs(answer.growth - arb("5.352701333486642687772415814165")) < 1e-29
        assert abs(answer.terms[0].coefficient - arb("0.26801521271073331568695383828")) < 1e-28


def test_mixed_signs_in_four_variables_name_their_assumption():
    assert diagnum.asymptotics("1/(1-x-y-z-w+sin(x*y)/3)").status == "conditional"


def test_many_variables_by_interpolation_and_directly_agree():
    # The second has a factor that is 1, but not rational as written.
    texts = "log(1-x-y-z-2*w)/sqrt(1-x-y-z-2*w)", "log(1-x-y-z-2*w)/sqrt(1-x-y-z-2*w)*(cos(x)^2+sin(x)^2)"
    assert differences(*[diagnum.asymptotics(text, terms=3, method="points") for text in texts]) == []


def test_positive_structure_in_thirty_variables():
    # With every x = log(31/30), the growth is x^-30.
    answer = diagnum.asymptotics("1/(31-Sum_{i=1..30} exp(x_i))")
    assert answer.status == "proved" and abs(answer.growth * (arb(31) / 30).log() ** 30 - 1) < 1e-10


@pytest.mark.parametrize(
    ("text", "direction", "count"),
    [
        ("1/(1-y*(exp(x)-1))", (1, 2), 12),
        ("y*(exp(x)-1)/(1-x*y*(exp(x)-1))", (2, 1), 12),
        ("(1-y*(1-x))^(-1/2)", (2, 1), 12),
        ("1/(2-exp(x*y))", (1, 1), 40),
        ("1/(2-exp(x*y))", (1, 2), 12),
        ("y*sqrt(1-x)", (1, 1), 12),
        ("1/(1-y*sinh(x))", (1, 1), 12),
        ("2/(1+sqrt(1-4*x^2)-2*x*y)", (2, 0), 60),
        ("1/(2-exp(x))+1/(2-exp(x))^2*sqrt(2)+sec(x)", (1,), 30),
        ("Sum_{k>=1} k*(x+y)^(k+1)/3^k", (1, 1), 40),
        ("sqrt(1-2*x-y)+log(1-x-2*y)", (1, 1), 40),
        ("1/(1-y*exp(x))+1/(1-y*exp(2*x)/2)", (1, 1), 30),
        ("A = 1 + x*A^3 + y*A", (1, 1), 40),
    ],
)
def test_reductions(text, direction, count):
    answer = diagnum.asymptotics(text, direction, terms=2, digits=25, method="points")
    assert answer.status == "proved" and _disagreement(text, direction, answer, count) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("exp(x+x^2)", "entire-function"),
        ("exp(x*y)/(1-x)", "entire-function"),
        ("Sum_{k>=0} x^k/k!^2", "entire-function"),
        ("exp(x/(1-x))", "essential-singularity"),
        ("sin(1/(1-x-y))", "essential-singularity"),
        ("Product_{k>=1} 1/(1-x^k)", "natural-boundary"),
        ("1/(1-y*(9+Sum_{k>=1} x^(k^2)/k^6))", "natural-boundary"),
        ("(1-x)^pi", "not-applicable"),
        ("x/log(1-x)", "none-minimal"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(diagnum.Refusal) as caught:
        diagnum.asymptotics(text)
    assert caught.value.reason == reason


def test_a_logarithm_in_a_divisor_is_named_as_a_cause():
    with pytest.raises(diagnum.Refusal, match="series in 1/log n"):
        diagnum.asymptotics("x/log(1+x)")


def test_a_root_is_a_residue_only_under_an_analytic_amplitude():
    def reduced(text):
        return as_a_residue(Question(graph(text.replace("R", "Root(A-1-x*A^3)")), (1,), ("x",)))

    assert reduced("(R-1-x)/(R-1)") is None
    larger = reduced("exp(R-1)/(2-R)").simpler
    assert coefficients(larger.function, larger.direction, 9) == coefficients(
        graph("exp(Root(A-1-x*A^3)-1)/(2-Root(A-1-x*A^3))"), (1,), 9
    )


def test_a_named_solver_takes_polynomial_guards_only():
    text = "exp(x)/sqrt(1-x-y+2*x*y)"
    assert differences(diagnum.asymptotics(text, solver="groebner"), diagnum.asymptotics(text)) == []
    with pytest.raises(diagnum.Refusal, match="polynomial equations"):
        diagnum.asymptotics("1/(1-y*exp(x))", solver="groebner")


def test_a_wide_disc_of_convergence_is_not_stated_to_be_the_plane():
    for radius in ("10^(7*k)", "10^(900*k)", "exp(60*k)"):
        with pytest.raises(diagnum.Refusal) as refusal:
            diagnum.asymptotics(f"Sum_{{k>=1}} x^k/(k*{radius})")
        assert refusal.value.reason == "natural-boundary"
    with pytest.raises(diagnum.Refusal, match="seems to be entire"):
        diagnum.asymptotics("Sum_{k>=1} x^k*exp(x)/(k!*10^(7*k))")
    with pytest.raises(diagnum.Refusal, match="is entire"):
        diagnum.asymptotics("exp(x)")
