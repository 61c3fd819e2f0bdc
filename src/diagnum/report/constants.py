"""The constants of a formula: their names, and what is known of them exactly."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

from flint import acb, arb

from ..findings import Findings
from ..numbers.precision import working_precision
from ..numbers.rationals import as_fmpq
from .formula import Case, Piece

LETTERS = {"growth": "ρ", "modulus": "ρ", "amplitude": "C", "angle": "θ", "phase": "φ", "decay": "δ"}
KINDS_IN_A_PIECE = ("modulus", "amplitude", "angle", "phase")

Gammas = tuple[tuple[Fraction, int], ...]


class Named(NamedTuple):
    """A constant, with the first piece that has it. `number` is 0 if it is the only one of its kind."""

    kind: str
    number: int
    value: arb
    case: Case | None = None
    piece: Piece | None = None

    @property
    def label(self) -> str:
        """Its name on the page of text, by which closed forms refer to it."""
        return LETTERS[self.kind] + str(self.number or "")


class Form(NamedTuple):
    """The root of `minpoly` that lies in the ball `root`, times π^pi_power and each Γ(x)^exponent in `gammas`."""

    minpoly: tuple[int, ...]
    root: acb
    radicals: str | None
    pi_power: Fraction
    gammas: Gammas = ()


def transcendental_factor(pi_power: Fraction, gammas: Gammas) -> arb:
    factors = (arb.gamma_fmpq(as_fmpq(x)) ** exponent for x, exponent in gammas)
    return prod(factors, start=arb.pi() ** as_fmpq(pi_power))


class Known(NamedTuple):
    """What is proved beyond the balls of an answer. `forms` are under labels, such as C2 or cos(θ).

    With a `decay`, an error that is exponentially smaller is O((decay·growth)^n), and "0" means none for large n.
    """

    forms: Mapping[str, Form] = {}
    decay: str | None = None

    def of(self, label: str, value: arb) -> Form | None:
        """Stored forms may belong to another numbering of the constants, so each must meet the ball that it is for."""
        if (form := self.forms.get(label)) is None:
            return None
        with working_precision(128):
            return (
                form if (form.root * transcendental_factor(form.pi_power, form.gammas)).overlaps(acb(value)) else None
            )


NOTHING = Known()


def rational_factor(form: Form | None, pi_power: int = 0) -> Fraction | None:
    """q, if the form is q·π^pi_power."""
    if form is None or len(form.minpoly) != 2 or form.gammas or (form.pi_power != pi_power and form.minpoly[0]):
        return None
    return Fraction(-form.minpoly[0], form.minpoly[1])


def pretty(radicals: str) -> str:
    text = re.sub(r"sqrt\((\d+)\)", r"√\1", radicals).replace("sqrt", "√").replace("I", "i")
    return re.sub(r"\*(?=[√i])", "", text).replace("*", "·")


def key_of(kind: str, piece: Piece) -> tuple[str, Hashable]:
    """Two pieces share a constant only where it is proved the same."""
    return kind, {"angle": piece.angle_class, "modulus": piece.modulus_class}.get(kind, id(piece))


def constants_of(findings: Findings, cases: Sequence[Case]) -> dict[Hashable, Named]:
    """Under `key_of`, and the growth rate under "growth"."""
    named: dict[Hashable, Named] = {"growth": Named("growth", 0, findings.growth)}
    for kind in KINDS_IN_A_PIECE:
        places: dict[Hashable, tuple[Case, Piece]] = {}
        for case in cases:
            for piece in case.pieces:
                if isinstance(getattr(piece, kind), arb):
                    places.setdefault(key_of(kind, piece), (case, piece))
        is_numbered = len(places) > 1 or kind == "modulus"
        for number, (key, (case, piece)) in enumerate(places.items(), 1):
            named[key] = Named(kind, number * is_numbered, getattr(piece, kind), case, piece)
    return named
