"""Text around a formula is passed over where its meaning is plain, and otherwise refused at its place."""

import json

import pytest

from diagnum.errors import InputError
from diagnum.reading import read_problem


def marked(text):
    """The text from the caret of the error on."""
    with pytest.raises(InputError) as caught:
        read_problem(text)
    _, shown, caret = str(caught.value).split("\n")
    return shown[caret.index("^") :]


WORDS = "help Lattice paths function formula Delannoy of the TODO none name id gf Title test data sum1 NaN null foo"


@pytest.mark.parametrize("word", WORDS.split())
@pytest.mark.parametrize("form", ["{}", "{} x/(1-x-x^2)", "(1-x)^-1 {}", "{}\n(1+x)/(1-x-y)", "(1-x)^-1 ({})"])
def test_a_word_is_refused_at_its_place(word, form):
    assert marked(form.format(word)).startswith(word)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("Row sums of (1+x)/(1-x-y)", "Row"),
        ("1/(1-y*foo(x))", "foo"),
        ("1/(1-up-down)", "up"),
        ("1/(1-left-right)", "left"),
        ("1/(1-x-y) and so on", "and"),
        ("x/(1-x) for all x", "for"),
        ("G(x) = Fibonacci x/(1-x-x^2)", "Fibonacci"),
        ("A000045 x/(1-x-x^2)", "A000045"),
        ("x/(1-x-x^2) + A000045", "A000045"),
        ("De Morgan's series x/(1-x)", "De"),
        *[(f"1/(1-y*{call})", call) for call in ("W(-x)", "c(x^2)", "Li(1-x)", "Gamma(1+x)", "erf(1-x)")],
        ("Q1 (1+x)/(1-x-y)", "Q1"),
        ("2\t(1+x)/(1-x-y)", "2"),
        ("2\n(1+x)/(1-x-y)", "2"),
        *[(f"{mark} (1+x)/(1-x-y)", mark) for mark in ("2.", "3)", "(2)", "[2]", "(b)", "(ii)", "*", "•")],
        (r"\frac{1}{1-x} \qquad (2)", "2"),
        ("(1-x)^-1   (3)", "3"),
        ("1/(1-x). - _A. Name_, Jan 01 2000 [this is wrong]", "."),
    ],
)
def test_other_text_is_refused_at_its_place(text, word):
    assert marked(text).startswith(word)


@pytest.mark.parametrize("command", ["frac{1}{2}", "beta", "times x", "theta", "tau", "nu", "rho", "binom{3}{2}"])
def test_latex_garbled_by_json_is_named(command):
    with pytest.raises(InputError, match=rf"looks like '\\{command[:2]}.*garbled"):
        read_problem(json.loads(f'"1/(1-x-2\\{command})"'))


@pytest.mark.parametrize(
    "text",
    [
        *["wxz + xy", "xy", "1/(1-ab-bc-ca)", "1/(1-abc-bcd)", "1/(1-ax-by)", "1/(1-uvw-xuy)", "1/(1-pqr-st)"],
        *["1/(1-e-i-ei)", "1/(1-ijk-i)", "1/(1-axy-bxz)", "1/(1-xxy)", "1/(1-t-a-b-bat)", "1/(1-XY-αβ)", "xy (1+x)"],
        *[
            "1/(1-x1y1-a1e1)",
            "2 (1+x)",
            "x y/(1-x-y)",
            "X (1+X)",
            r"- \frac{1}{x-1}",
            "− 1/(x-1)",
            "(x) - 1",
            "1 - (2)*x",
        ],
        *["1/(1-x-\r\nu)", "1/(1-x-\n u)", "x^2 + (2)", "1/(1 -\tx)"],
    ],
)
def test_products_of_letters_are_still_read(text):
    assert all(len(name.rstrip("1")) == 1 for name in read_problem(text).variables)


@pytest.mark.parametrize(
    "line",
    [
        "G.f.: {}. - _Author Name_, Jan 01 2000",
        "G.f.: {} - _A. B. Name_ and _Zoë O'Name_, Dec 31 1999",
        "G.f.: {}. - Author Name, Jan 01 2000",
        "G.f.: {}. - Author Name (name(AT)example.org), Jan 01 2000",
        "G.f.: {}. [From _Author Name_, Jan 01 2000]",
        "{}. - _Author Name_, Jan 01 2000 [corrected by _Other Name_, Feb 02 2002]",
        "From _Author Name_, Jan 01 2000: (Start)\nG.f.: {}. (End)",
        "%F A000045 G.f.: {}. - _Author Name_",
        "A000045: {}",
        "Expansion of {} in powers of x. Cf. A000032.",
        "Diagonal of the rational function R(x) = {}.",
        "CoefficientList[Series[{}, {{x, 0, 20}}], x] (* _Author Name_, Jan 01 2000 *)",
    ],
)
def test_the_margins_of_an_oeis_line_are_passed_over(line):
    problem = read_problem(line.format("x/(1-x-x^2)"))
    assert (problem.reading, problem.warnings) == ("x/(1 - x - x^2)", ())
