"""The kinds of node in the expression graph."""

from __future__ import annotations

from typing import ClassVar


class Kind(int):
    """Numbered from 0 in this order. It is no Enum, since looking up a member of one is ten times slower."""

    name: str

    MONOMIAL: ClassVar[Kind]  # parts: (variable, exponent); exponents may be negative
    SUM: ClassVar[Kind]  # constant + Σ coefficient·node over parts (node, coefficient); no part is a sum
    PRODUCT: ClassVar[Kind]  # ∏ node^exponent over parts (node, exponent): no products, and at most one monomial
    # The parts of the other kinds are (child, 1).
    FUNCTION: ClassVar[Kind]  # the function called `label`, of one child
    POWER: ClassVar[Kind]  # child^constant, where the constant is not a whole number
    ROOT: ClassVar[Kind]  # the series A with Σ children[i]·A^i = 0 and A(0) = `constant`, a simple root there
    BIG_SUM: ClassVar[Kind]  # children: the term, its index, the first value of that, and the last if there is one
    BIG_PRODUCT: ClassVar[Kind]  # likewise
    INDEX: ClassVar[Kind]  # the index numbered `label`; it and the next two occur only in a big sum or product
    RAISED: ClassVar[Kind]  # children: a base, and an exponent that depends on indices alone
    FACTORIAL: ClassVar[Kind]  # of one child that depends on indices alone
    DIVIDED: ClassVar[Kind]  # children[0]/children[1], proved to be a power series; only within `analytic`


for _number, _name in enumerate(filter(str.isupper, Kind.__annotations__)):
    _kind = Kind(_number)
    _kind.name = _name
    setattr(Kind, _name, _kind)
