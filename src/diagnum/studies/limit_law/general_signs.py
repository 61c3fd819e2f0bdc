"""Whether the coefficients of a function that is not rational are non-negative."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import arb, fmpq

from ...algebra.fractions import as_fraction
from ...algebra.functions import ONE, minus, outside_ranges, over, power
from ...algebra.graph import Kind, Node, variable
from ...algebra.polynomials import TooLargeToExpand, constant_term, expand, ring, to_graph
from ...analytic.prove.signs import Signs
from ...analytic.symbolic.spellings import rewritten
from ...errors import Refusal, attempted
from ...extraction.general.constants import Constants, with_room
from ...extraction.general.expansion import Expander
from ...extraction.values import as_number
from ...numbers.precision import working_precision
from .quasi_power import signs_verdict
from .signs import is_nonnegative, negative_term

_SEARCHED_CELLS = 1000
_MOST_SEARCHED = 24
_MOST_ROOT_DIMENSION = 4
_MOST_ROOT_DEGREE = 6


def _is_nonnegative(rational: Node, dimension: int) -> bool:
    """Of a function of the variables and W. Division by a variable only moves the coefficients; by W it does more."""
    above, below = as_fraction(rational, dimension + 1)
    shift = below.term_content()
    if above.is_zero() or shift.degrees()[-1] > 0 or not constant_term(below / shift):
        return above.is_zero()
    function = over(to_graph(above / shift.leading_coefficient()), to_graph(below / shift))
    return is_nonnegative(function, expand(function, dimension + 1), dimension + 1)


def _completed_squares(square: Node, dimension: int) -> Iterator[Node]:
    """Polynomials a with √square = a - W for a series W ≥ 0 that is 0 at the origin.

    With c = a² - square, W = c/2a + W²/2a, so it is enough that c and 1/a are non-negative.
    """
    above, below = as_fraction(square, dimension)
    if not below.is_constant() or above.subs({0: 0}) != below:
        return
    size, root = ring(dimension).gen(0), ring(dimension).constant(1)
    for degree in range(1, _MOST_ROOT_DEGREE + 1):
        root += (above / below - root * root) % size ** (degree + 1) / 2
        if all(
            _is_nonnegative(part, dimension)
            for part in (to_graph(root * root - above / below), over(ONE, to_graph(root)))
        ):
            yield to_graph(root)


def _by_completing_a_square(function: Node, dimension: int) -> bool:
    """For a rational function of one square root, with W as one more variable."""
    special = [node for node in outside_ranges(function) if node.kind > Kind.PRODUCT]
    squares = {node.children[0] for node in special}
    if dimension > _MOST_ROOT_DIMENSION or not all(
        node.kind is Kind.POWER and node.constant.q == 2 for node in special
    ):
        return False
    if len(squares) != 1 or not (square := squares.pop()).is_rational:
        return False

    def in_terms_of(root: Node) -> Node:
        return rewritten(function, lambda node: power(root, 2 * node.constant) if node.kind is Kind.POWER else node)

    try:
        roots = (minus(start, variable(dimension)) for start in _completed_squares(square, dimension))
        return any(_is_nonnegative(in_terms_of(root), dimension) for root in roots)
    except TooLargeToExpand:
        return False


def _search(function: Node, names: Sequence[str]) -> int:
    """Refuse if an early coefficient is negative. Returns the total degree up to which none is."""
    side = min(_MOST_SEARCHED, int(_SEARCHED_CELLS ** (1 / len(names))) - 1)

    def negatives(constants: Constants) -> list[tuple[int, ...]]:
        table = constants.table(Expander(constants, [side] * len(names)).series(function))
        with working_precision(64):
            return [index for index, value in table.items() if arb(as_number(constants.value(value))) < fmpq(0)]

    if side < 1 or isinstance(found := attempted(with_room, negatives), Refusal):
        return -1
    if found:
        raise negative_term(names, min(found, key=sum))
    return side


def general_signs(function: Node, spellings: Sequence[Node], names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The steps of proof, and the assumptions. The `spellings` are of the same function, with quotients divided out."""
    is_read = any(signed and signed.sign > 0 for signed in map(Signs().whole, spellings))
    if is_read or _by_completing_a_square(function, len(names)):
        return signs_verdict(True)
    return signs_verdict(False, _search(function, names))
