"""Radicals for an algebraic number, where they are short: q + r·(a + b·√d)^(1/k), with rational q, r, a, b and d."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from .algebraic import Algebraic, sign_of

_LONGEST = 70  # characters
_MOST_BITS = 4000


class Spelling(NamedTuple):
    text: str  # as SymPy, Maple and PARI read it
    latex: str


def _split_power(number: fmpz, order: int) -> tuple[fmpz, fmpz]:
    """(r, m) with r^order·m the positive number, and m free of such powers as far as they are easily found."""
    outside = fmpz(1)
    for factor, exponent in number.factor_smooth(16):
        if (root := factor.root(order)) ** order == factor:
            factor, exponent = root, exponent * order
        outside *= factor ** (exponent // order)
    return outside, number // outside**order


def _root(inside: Spelling, order: int) -> Spelling:
    if order == 2:
        return Spelling(f"sqrt({inside.text})", rf"\sqrt{{{inside.latex}}}")
    base = inside.text if inside.text.isdigit() else f"({inside.text})"
    return Spelling(f"{base}^(1/{order})", rf"\sqrt[{order}]{{{inside.latex}}}")


def _whole(number: fmpz) -> Spelling:
    return Spelling(str(number), str(number))


def _times(number: fmpz, symbol: Spelling) -> Spelling:
    if abs(number) == 1:
        return Spelling(*("-" * (number < 0) + part for part in symbol))
    return Spelling(f"{number}*{symbol.text}", f"{number}{symbol.latex}")


def _plus(number: fmpz, term: Spelling) -> Spelling:
    if not number:
        return term
    if term.text.startswith("-"):
        return Spelling(*(f"{number} - {part[1:]}" for part in term))
    return Spelling(*(f"{number} + {part}" if number > 0 else f"{part} - {-number}" for part in term))


def _over(above: Spelling, below: Spelling, is_sum: bool = False) -> Spelling:
    if below.text == "1":
        return above
    top, bottom = f"({above.text})" if is_sum else above.text, f"({below.text})" if "*" in below.text else below.text
    sign = "-" if above.latex.startswith("-") and not is_sum else ""
    return Spelling(f"{top}/{bottom}", rf"{sign}\frac{{{above.latex.removeprefix(sign)}}}{{{below.latex}}}")


def _affine(shift: fmpq, scale: fmpq, symbol: Spelling) -> Spelling:
    common = shift.q.lcm(scale.q)
    return _over(_plus((shift * common).p, _times((scale * common).p, symbol)), _whole(common), bool(shift))


def _surd(polynomial: fmpq_poly, number: Algebraic, shift: fmpq, order: int) -> tuple[fmpq, fmpq, Spelling]:
    """a, b and √d, where a + b·√d is (number - shift)^order, a root of the quadratic polynomial."""
    centre = -polynomial[1] / (2 * polynomial[2])
    square = centre * centre - polynomial[0] / polynomial[2]
    outside, inside = _split_power(abs(square.p) * square.q, 2)
    symbol = _root(_whole(inside), 2)
    if square < 0:
        symbol = Spelling("I", "i") if inside == 1 else Spelling(f"I*{symbol.text}", f"i{symbol.latex}")
    part = "imag" if square < 0 else "real"
    sign = sign_of(lambda: getattr((number.ball() - shift) ** order - centre, part))
    return centre, fmpq(sign * outside, square.q), symbol


def _spellings(number: Algebraic, shift: fmpq) -> list[Spelling]:
    """Those that exist if the minimal polynomial of number - shift is linear or quadratic in a power of t."""
    inner, order = number.polynomial(fmpq_poly([shift, 1])).deflation()
    if inner.degree() > 2 or not number.is_real():
        return []
    sign = sign_of(lambda: number.ball().real - shift)
    if inner.degree() == 1:
        size = abs(inner[0] / inner[1])
    else:
        a, b, symbol = _surd(inner, number, shift, order)
        size = fmpq(a.p.gcd(b.p), a.q.lcm(b.q))
        # An odd root keeps the sign of what is under it, so take that sign out.
        a, b = a / size * sign**order, b / size * sign**order
    outside, inside = _split_power(size.p * size.q ** (order - 1), order)
    radicand = _whole(inside) if inner.degree() == 1 else _affine(a * inside, b * inside, symbol)
    spellings = [_affine(shift, fmpq(sign * outside, size.q), _root(radicand, order))]
    if inner.degree() == 1 and not shift:
        outside, inside = _split_power(size.q * size.p ** (order - 1), order)
        scale = fmpq(sign * size.p, outside)
        spellings.append(_over(_whole(scale.p), _times(scale.q, _root(_whole(inside), order))))
    return spellings


def radicals(number: Algebraic) -> Spelling | None:
    """The number itself, by construction from its minimal polynomial; None if no short form is found."""
    polynomial, degree = fmpq_poly(number.polynomial), number.degree
    if number.polynomial.height_bits() > _MOST_BITS:
        return None
    if degree == 1:
        found = [_over(_whole(number.rational().p), _whole(number.rational().q))]
    elif degree == 2:
        found = [_affine(*_surd(polynomial, number, fmpq(0), 1))]
    else:
        found = _spellings(number, -polynomial[degree - 1] / (degree * polynomial[degree]))
    return min((form for form in found if len(form.text) <= _LONGEST), key=lambda form: len(form.text), default=None)
