"""Singular coefficients whose balls contain 0: what witnesses prove of them, and how far to look for a tiny one."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from ...errors import Refusal, attempted
from ...numbers.linear import is_nonzero
from ...numbers.precision import working_precision
from .connection import Connection
from .deflation import Series
from .singularities import Singularity, ratios_to
from .summation import log2
from .witnesses import LocalForm, Witness

_ZERO_BITS = 352  # and more for long data
_HEIGHT_WORK = 100_000  # the operator's height counts up to this, over its number of coefficients
_MOST_GAP_BITS = 20_000
_GAP = "A coefficient that is smaller than the equation's Newton polygon allows is zero."


def _close_gaps(connection: Connection, series: Series, witness: Witness, ramification: int) -> None:
    """Adds digits until the leading coefficient excludes 0 or is proved zero, and then turns to the next."""
    approach = connection.approach()
    while doubt := connection.leading_doubt():
        exponent, coefficient = doubt
        if (gap := witness.gap(approach, exponent)) is None:
            return
        with working_precision(64):
            size = (coefficient * arb(series.period) ** exponent * approach.point() ** series.shift).abs_upper()
        if size < gap:
            least = Fraction(int(exponent.p), int(exponent.q)) + Fraction(1, ramification)
            connection.restrict(LocalForm(_GAP, least, ramification))
        elif connection.bits < _MOST_GAP_BITS:
            connection.refine(connection.bits + int(min(log2(size) - log2(gap), connection.bits)) + 32)
        else:
            return


def settle(connection: Connection, series: Series, witnesses: Sequence[Witness]) -> str | None:
    """Restricts the connection to what the first witness with something to say proves. Gives that proof."""
    if all(map(is_nonzero, connection.singular_coefficients())):
        return None
    for witness in witnesses:
        if form := witness.local_form(connection.approach()):
            connection.restrict(form)
            _close_gaps(connection, series, witness, form.ramification)
            if connection.leading_doubt() and (form := witness.local_form_at_length(connection.approach())):
                connection.restrict(form)
            break
    return connection.form.proof if connection.form else None


def _bits_of_powers(target: Singularity, singularities: Sequence[Singularity], order: int) -> int:
    """How far the high powers of 1 - t/σ at the other singularities σ are from 1 at the target."""
    others, total = [each for each in singularities if each is not target], 0.0
    exponents = {local: attempted(local) for local in {each.frobenius for each in others}}
    for other, ratio in zip(others, ratios_to(target, others)[0], strict=True):
        if not isinstance(local := exponents[other.frobenius], Refusal):
            power = max(float(abs(exponent)) for exponent in local.exponents) - order
            total += max(0.0, power) * abs(log2(ratio - 1) - log2(ratio))
    return int(total)


def zero_bits(series: Series, height: int, target: Singularity, singularities: Sequence[Singularity]) -> int:
    """A constant that is small by design comes of a long number in the data, or of a high power of some factor."""
    first = max(term.height_bits() for term in series.terms(series.start + 1))
    operator = max(part.height_bits() for part in series.operator)
    operator = min(operator, _HEIGHT_WORK // sum(map(len, series.operator)))
    with working_precision(64):
        powers = int(series.start * abs(log2(target.point())))
        powers += _bits_of_powers(target, singularities, len(series.operator) - 1)
    return _ZERO_BITS + 2 * max(height, first, operator) + powers
