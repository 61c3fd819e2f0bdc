"""Polynomials with whole coefficients, as text and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpz


def power_of(symbol: str, exponent: int, latex: bool = False) -> str:
    if exponent < 2:
        return symbol * exponent
    return f"{symbol}^{{{exponent}}}" if latex and exponent > 9 else f"{symbol}^{exponent}"


def signed_sum(terms: Iterable[str]) -> str:
    """Terms that may each begin with a minus sign, joined as in a - b + c."""
    first, *rest = list(terms) or ["0"]
    return first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in rest)


def multiple(number: object, symbol: str, times: str = "") -> str:
    """As in 3x, x, -x or 3."""
    text = str(number)
    if not symbol:
        return text
    return text[:-1] + symbol if text in ("1", "-1") else f"{text}{times}{symbol}"


def polynomial_text(coefficients: Sequence[int], symbol: str, latex: bool = False, times: str = "") -> str:
    """The coefficients come with the constant term first, and are written with it last."""
    terms = [multiple(fmpz(value), power_of(symbol, k, latex), times) for k, value in enumerate(coefficients) if value]
    return signed_sum(reversed(terms))
