"""Differential equations of diagonals: relations are true, wrong certificates fail, and equations fit exact terms."""

from fractions import Fraction
from random import Random

import pytest
from flint import fmpq, fmpq_poly
from random_functions import KINDS, draw

from diagnum import InputError, Refusal
from diagnum.algebra.question import Question
from diagnum.differential import certify
from diagnum.differential.derive import equation_of, proved_equation, recurrence_of
from diagnum.differential.effort import Effort
from diagnum.differential.find.dependence import guess_dependence
from diagnum.differential.find.reduction import certificates
from diagnum.differential.guessed import guessed_equation
from diagnum.differential.operators import ONE, annihilates, from_derivatives, series_of
from diagnum.differential.powers import integrands_of
from diagnum.differential.prove import relations as relations_module
from diagnum.differential.prove.binomials import rational_bound
from diagnum.differential.prove.certificates import Certificate, certified_system
from diagnum.differential.prove.elimination import first_dependence
from diagnum.differential.prove.relations import Relation, Relations
from diagnum.extraction.diagonal import diagonal_coefficients
from diagnum.problem import bare_problem
from diagnum.reading import read_problem

ASKEY_GASPER = "1/(1-x-y-z+4*x*y*z)"


def question(function, direction=None, variables=None):
    problem = read_problem(function, direction, variables)
    return Question(problem.function, problem.steps, problem.variables)


def exact(asked, count):
    return diagonal_coefficients(bare_problem(asked), count)


def checked(asked, count):
    """The proved equation, once it and its recurrence have been seen to fit exact terms."""
    equation, terms = proved_equation(asked), exact(asked, count)
    assert not equation.assumptions and equation.terms(count) == terms
    assert annihilates(from_derivatives(equation.coefficients), terms)
    recurrence = recurrence_of(equation)
    more = equation.terms(count + recurrence.order)
    assert all(recurrence.holds_at(n, more) for n in range(recurrence.valid_from, count))
    return equation


def certificate_of(function):
    relations = Relations(integrands_of(question(function))[0])
    return relations, next(certificates(relations, Effort(5)))


@pytest.mark.parametrize(
    ("factor", "order", "direction"),
    [
        ("1-2*x-2*y+3*x*y", Fraction(1), (1, 1)),
        ("1-x-3*y+x^2*y", Fraction(2, 3), (4, 2)),
        ("1+x-y", Fraction(7), (1, 2)),
    ],
)
def test_each_relation_holds_among_the_exact_series(factor, order, direction):
    relations = Relations(integrands_of(question(f"({factor})^(-{order})", direction))[0])

    def series(symbol, shift):
        """Times t^8, so that no power is negative."""
        (level,), (i, j) = relations.symbols[symbol]
        power = order + level - relations.levels[0]
        text = f"x^{i + 4 * direction[0]}*y^{j + 4 * direction[1]}*({factor})^({-power})"
        return series_of(exact(question(text, direction, "x,y"), 10)).left_shift(shift + 4)

    for exponents, rule in [((0, 0), 0), ((1, -1), -1), ((1, -1), -2), ((0, 2), -1), ((0, 2), -2), ((3, 1), 0)]:
        terms = relations.terms(Relation((1,), exponents, rule))
        total = sum((series(symbol, shift) * value for symbol, shift, value in terms), fmpq_poly())
        assert total.truncate(14 + min(shift for _, shift, _ in terms)) == 0


def test_a_certificate_that_lacks_any_one_relation_is_rejected():
    relations, certificate = certificate_of(ASKEY_GASPER)
    assert certified_system(relations, certificate, Effort(5))
    for k in range(len(certificate.relations)):
        fewer = certificate.relations[:k] + certificate.relations[k + 1 :]
        assert certified_system(relations, Certificate(fewer, certificate.basis), Effort(5)) is None


def test_a_certificate_with_too_small_a_basis_is_rejected():
    relations, certificate = certificate_of(ASKEY_GASPER)
    assert certified_system(relations, certificate._replace(basis=certificate.basis[:-1]), Effort(5)) is None


def test_a_system_implies_its_operator_and_no_neighbour_of_it():
    system, effort = certified_system(*certificate_of("(1+y)/(1-x-2*y+3*x^2*y-x*y^2)"), Effort(5)), Effort(5)
    operator = guess_dependence(system.rows(effort), effort)
    assert operator == first_dependence(system.rows(effort), effort) and system.implies(operator, effort)
    for k in range(len(operator)):
        assert not system.implies((*operator[:k], operator[k] + 1, *operator[k + 1 :]), effort)
    assert not system.implies((operator[0] * 0,), effort)


def test_the_certificate_of_another_function_is_rejected():
    relations, _ = certificate_of("1/(1-x-y-z+x*y+x*z+y*z+4*x*y*z)")
    assert certified_system(relations, certificate_of(ASKEY_GASPER)[1], Effort(5)) is None


@pytest.mark.parametrize(
    ("function", "direction", "order", "count"),
    [
        (ASKEY_GASPER, None, 2, 15),
        ("1/(1-w-x-y-z+27*w*x*y*z)", None, 3, 9),
        ("1/(1-(w+x+y+z)+2*(x*y*z+w*y*z+w*x*z+w*x*y)+4*w*x*y*z)", None, 3, 9),
        ("-u*(x-y^2)*(x*y-1)*(x^2-y)/((u*x^2*y+u*y^2+u*x-1)*(x-1)*(y-1))", None, 2, 14),
        ("1/((1-a)*(1-b)*(1-c)*(1-d)*(1-e)-a*b*c*d*e)", None, None, 6),
        ("(x^2+x*y*z)/(1-x/2-y-5*z-w)", None, None, 7),  # the numerator lacks the denominator's symmetry
        ("1/(1-x-y)^200", None, 2, 20),
        ("1/(1-x-y)", (6, 4), None, 12),
        ("1/((1-x-y)*(1-5*x*y)^3)", None, 1, 20),
        ("1/((1-x-y)*(1+2*x*y))", (2, 2), None, 20),
        ("1/(1-x^2*y-x*y^2)", None, 1, 30),
        ("(1+x*y)/(1-x^2*y-x*y^2)", None, 1, 30),
        ("(1+y^3)/(1-x*y-x^2*y)", (1, 2), None, 12),
        ("x^60*y^60/(1-x-y)", None, 1, 70),
        ("1/((1-x-y-x*y)*(1-u-v-w))", None, None, 6),
        ("(((1-x)*(1-y)+(1-x)*(1-z)+(1-y)*(1-z))/3)^(-3/4)", None, None, 9),
        ("sqrt(1-x-y)/(1-x+y^2)^(1/3)+x/(1-2*y-x*y)", None, None, 14),
        ("(1-sqrt(1-4*x*(1+y)))/(2*x)", (2, 1), None, 14),
        ("sqrt((1-x)^2*(1-y-x))*sqrt(1-x-y+x*y)", None, None, 14),
        ("exp(x/(2-x)+y/3)/(1-x*y-y)", None, None, 14),
        ("exp(x+2*y)*cosh(x*y)/(1-x-y)", None, None, 14),  # the exponent lacks the denominator's symmetry
        ("A(x) = 1+x*A(x)^3", (2,), None, 20),
        ("sqrt(1-x-x^2)+1/(1-x-x^2)", (3,), 4, 40),
        ("(exp(x+y)-exp(x)-exp(y)+1)/(x*y)", None, None, 14),
        ("(exp(x)-1-x-x^2/2)/x^3", (2,), None, 14),
    ],
)
def test_proved_equations_fit_exact_terms(function, direction, order, count):
    equation = checked(question(function, direction), count)
    assert order is None or len(equation.coefficients) - 1 == order


@pytest.mark.parametrize("function", ["(x-y)/(1-x-y)", "x/(1-x^2-y^2)", "(x-y)/((1-x-y)*(1-u-v-u*v))"])
def test_a_zero_diagonal_is_proved_zero(function):
    assert checked(question(function), 6).coefficients == ONE


@pytest.mark.parametrize("seed", range(200, 270))
def test_random_functions_against_exact_terms(seed):
    function, variables, direction, _ = draw(Random(seed), KINDS[seed % len(KINDS)])
    try:
        asked = question(function, [min(entry, 2 if len(direction) < 3 else 1) for entry in direction], variables)
    except InputError:
        pytest.skip("not a power series")
    checked(asked, 30 if len(direction) < 3 else 10)


@pytest.mark.parametrize("seed", range(12))
def test_symmetry_changes_no_equation(seed, monkeypatch):
    a, b, c, d = (Random(seed * 4 + k).randint(-3, 3) for k in range(4))
    asked = question(f"(1+{d}*x-y*z)/(1-x-y-z+{a}*(x*y+x*z+y*z)+{b}*x*y*z+{c}*z^2)", (1, 1, 1 + seed % 2))
    with_symmetry = checked(asked, 8).coefficients
    monkeypatch.setattr(relations_module, "_interchangeable", lambda _, direction: [[i] for i in range(len(direction))])
    assert proved_equation(asked).coefficients == with_symmetry


@pytest.mark.parametrize("seed", range(25))
def test_products_of_binomials_are_rational_within_their_bound(seed):
    random = Random(seed)
    steps = [(1, 0), (0, 1), *((random.randint(0, 3), random.randint(1, 2)) for _ in range(random.randint(1, 3)))]
    below = "*".join(f"(1-({random.choice([1, 1, 1, -1, 2])})*x^{i}*y^{j})" for i, j in steps)
    asked = question(f"(1+x^{random.randint(0, 9)}-3*y^{random.randint(1, 9)})/({below})", (1, random.randint(1, 2)))
    bound = rational_bound(integrands_of(asked)[0], Effort(5))
    count = bound.length + 25
    assert len(series_of(exact(asked, count)).mul_low(bound.denominator, count)) <= bound.length
    checked(asked, 30)


def test_the_two_proofs_agree_on_binomials(monkeypatch):
    asked = question("(1+x^3)/((1-x)*(1-y)*(1-2*x*y^2)*(1-x^3*y^3)*(1+x^2*y))")
    by_counting = proved_equation(asked)
    monkeypatch.setattr(certify, "fraction_of", lambda *_: None)
    assert proved_equation(asked).coefficients == by_counting.coefficients
    assert proved_equation(asked).proof != by_counting.proof


def test_semi_magic_squares():
    """MacMahon's count for 3 by 3, with one variable set to 1."""
    asked = question("1/(Product_{i=1..3} (1-x_i)*(1-x_i*u)*(1-x_i*v))")
    assert proved_equation(asked).terms(30) == [(n + 1) * (n + 2) * (n * n + 3 * n + 4) // 8 for n in range(30)]


def test_without_a_certificate_the_equation_is_guessed_and_says_so():
    asked = question("1/(1+sqrt(1-x-y))")
    equation = equation_of(asked)
    assert "guessed" in equation.assumptions[0] and equation.terms(60) == exact(asked, 60)
    with pytest.raises(Refusal):
        proved_equation(asked)


def test_a_guess_waits_for_the_late_terms_of_the_function():
    asked = question("1/(1-x)+x^70")
    assert guessed_equation(asked, 5).terms(72)[69:] == [1, 2, 1]
    assert guessed_equation(question("x^70/(1-x)"), 5).terms(72)[70] == fmpq(1)


@pytest.mark.parametrize(
    ("function", "index", "term"),
    [
        ("log(1-x*y)+x^4/(1-x^29*y^30)", 120, fmpq(119, 120)),  # 4 + 29·4 = 30·4
        ("log(1-x*y)+x^4*log(1-x^19*y^20)", 80, fmpq(-21, 80)),
        ("(log(1-x*y)+x*y)/(x*y)^2+x^4/(1-x^29*y^30)", 120, fmpq(121, 122)),  # with a pole that cancels
        ("log(1-x)/x+1/x-1/x/(1-x)", 50, fmpq(-52, 51)),
        ("(log(1-x)-log(1-y)+x^9-y^9)/(x-y)", 4, fmpq(8, 9)),
        ("x+(1+x^3)*log(1-x*y)", 50, fmpq(-1, 50)),  # parts that never reach the diagonal
    ],
)
def test_a_guess_waits_for_a_part_that_reaches_the_diagonal_past_its_degree(function, index, term):
    assert guessed_equation(question(function), 5).terms(index + 1)[index] == term


@pytest.mark.parametrize("function", ["log(1-x^31-y^37)", "log(1-x^20-y^23)", "log(1-x^500)"])
def test_nothing_is_guessed_if_a_part_shows_too_late(function):
    with pytest.raises(Refusal, match=r"does not show|No differential equation shows"):
        guessed_equation(question(function), 5)


@pytest.mark.parametrize(
    ("function", "direction", "effort", "reason"),
    [
        ("1/(1-x-y)", (1000, 999), 5, "too-large"),
        ("1/(1-x-2*y-3*z+x*y*z^2-5*x^2*y)", (3, 2, 1), 0.001, "too-large"),
        ("Sum_{k>=0} x^(k^2)", None, 5, "not-applicable"),
        ("tan(x)", None, 5, "not-applicable"),
    ],
)
def test_refusals(function, direction, effort, reason):
    with pytest.raises(Refusal) as caught:
        equation_of(question(function, direction), effort)
    assert caught.value.reason == reason
