"""The one-pass reader against the parser: the same problem, or nothing."""

from random import Random

import pytest

from diagnum import InputError
from diagnum.reading import _with_places
from diagnum.reading.functions import function_problem, plain_problem

NAMES = [("x", "y", "z"), ("x", "x1", "x2"), ("x2", "x10", "a"), ("q", "w", "t3")]
SLIPS = [*"+-*/^() 012xyne.", "**", "^1", "^0", "/2", "^2", "- ", "(x)", "x01", "2x", "/x*y", "^1000", "/0"]


def expression(random, names, depth):
    def factor():
        kind = random.random()
        if kind < 0.25:
            return str(random.choice([1, 1, 2, 3, 12, 10**17]))
        text = random.choice(names) if kind < 0.7 or not depth else f"({expression(random, names, depth - 1)})"
        return text + random.choice(["", "", "", "^2", "^3", "**2"])

    def term():
        return factor() + "".join(random.choice(["*", "*", "*", " * ", "/"]) + factor() for _ in range(count()))

    def count():
        return random.choice([0, 0, 1, 1, 2, 3])

    start = random.choice(["1", "1", "2", "-3", term(), "-" + term()])
    return start + "".join(random.choice(["+", "-", " + ", " - "]) + term() for _ in range(count()))


def parsed(text, direction):
    return _with_places(lambda statement: function_problem(statement, direction), text, None)


def agrees(text, direction=None):
    """Whether the plain reader took it. Nodes are equal only if they are one object."""
    try:
        plain = plain_problem(text, direction)
    except InputError as error:
        with pytest.raises(InputError) as other:
            parsed(text, direction)
        assert str(other.value) == str(error), text
        return False
    if plain is not None:
        assert plain == parsed(text, direction), text
    return plain is not None


@pytest.mark.parametrize("slips", [0, 1, 2])
def test_random_text_is_read_alike(slips):
    random, taken = Random(slips), 0
    for _ in range(1200):
        names = random.choice(NAMES)
        text = expression(random, names, 2)
        if random.random() < 0.5:
            text = f"({text})/(1-{names[0]}*({expression(random, names, 0)}))"
        for _ in range(slips):
            at = random.randrange(len(text) + 1)
            text = text[:at] + random.choice(SLIPS) + text[at + random.randrange(2) :]
        taken += agrees(text, random.choice([None, None, None, (2, 1), (1, -1, 3)]))
    assert taken > (100, 15, 3)[slips]


@pytest.mark.parametrize("text", ["1/(1-x-y)", "-(1+x)^2*y/(1 - x/2*y - x**3)", "x/x*(2-x2)/(2-(1+x)*(1+x10))", "1-x"])
def test_plain_text_is_taken(text):
    assert agrees(text)


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "(", "1/(1-x", "1/(1-x))", "7", "x^1/2", "(1+x)^2/3", "- x/(1-x)", "x^2^3", "1/2x", "1/(1-xy)"),
        *(
            "1/(x-x)",
            "1/(x+y)",
            "1/((1+x)^2-1-2*x-x^2)",
            "(1-x)",
            "1-(x*y)",
            "x(1-x)",
            "1/ (1-n)",
            "x--y",
            "1/(1-x) (2)",
        ),
    ],
)
def test_anything_doubtful_is_left_to_the_parser(text):
    assert plain_problem(text, None) is None
