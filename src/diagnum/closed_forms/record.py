"""Closed forms as plain data, with their JSON, text and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from flint import acb, fmpz

from ..report.constants import Form, Gammas, Known, pretty
from ..report.latex import in_latex
from ..report.notation import abridged
from ..report.numbers import ball_from_json, ball_text, fraction_from_json
from ..report.polynomials import polynomial_text
from ..report.text import TEXT, folded

_LONGEST_POLYNOMIAL = 400  # characters
_MOST_POINTS, _MOST_COORDINATES = 4, 8
_DIGITS = 15
_DISC = ("re", "im", "rad")


@dataclass(frozen=True)
class ClosedForm:
    """π^pi_power times the only root of `minpoly` in the disc `root`. Unless `proved`, it is a guess from digits."""

    minpoly: tuple[int, ...]
    root: tuple[str, ...]  # the decimals re, im and rad
    radicals: str | None
    latex: str | None
    pi_power: Fraction
    proved: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            "minpoly": [str(fmpz(value)) for value in self.minpoly],
            "root": dict(zip(_DISC, self.root, strict=True)),
            "radicals": self.radicals,
            "latex": self.latex,
            "pi_power": str(self.pi_power),
            "status": "proved" if self.proved else "guess",
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> ClosedForm:
        return cls(
            tuple(int(fmpz(value)) for value in data["minpoly"]),
            tuple(data["root"][key] for key in _DISC),
            data["radicals"],
            data["latex"],
            fraction_from_json(data["pi_power"]),
            data["status"] == "proved",
        )

    def ball(self) -> acb:
        """Of the algebraic number, without the power of π."""
        return ball_from_json(dict(zip(_DISC, self.root, strict=True)))

    def _digits(self) -> str:
        return ball_text(self.ball(), _DIGITS)

    def _polynomial(self, latex: bool = False) -> str | None:
        text = polynomial_text(self.minpoly, "t", latex)
        return text if len(text) <= _LONGEST_POLYNOMIAL else None

    def text(self) -> str:
        """What follows the number's name."""
        polynomial = self._polynomial() or f"a polynomial of degree {len(self.minpoly) - 1} (--json has it)"
        pi = "".join(f" · {factor}" for factor in TEXT.raised("π", self.pi_power))
        if self.radicals:
            value = pretty(self.radicals)
            words = f"= ({value}){pi}" if pi and self._is_sum() else f"= {value}{pi}"
            if len(self.minpoly) > 2:
                words += f", {'whose first factor is ' if pi else ''}a root of {polynomial}"
        elif pi:
            words = f"= t{pi}, where t ≈ {self._digits()} is a root of {polynomial}"
        else:
            words = f"≈ {self._digits()}, a root of {polynomial}"
        return words if self.proved else f"{words}   (a guess from digits)"

    def _is_sum(self) -> bool:
        return " " in re.sub(r"\{.*\}", "", self.latex or "")

    def to_latex(self) -> str | None:
        pi = rf"\,\pi^{{{self.pi_power}}}" if self.pi_power else ""
        if self.latex:
            value = (rf"\left({self.latex}\right)" if pi and self._is_sum() else self.latex) + pi
        elif polynomial := self._polynomial(latex=True):
            value = rf"t{pi}, \quad {polynomial} = 0, \quad t \approx {in_latex(self._digits())}"
        else:
            return None
        return value if self.proved else rf"{value} \quad \text{{(a guess)}}"


@dataclass(frozen=True)
class Constant:
    """A constant of the printed formula, under the name that it has there.

    With `gammas` the constant is its form times each Γ(x)^exponent, and the name is that of the form, as in C·Γ(1/3).
    """

    name: str
    latex_name: str
    form: ClosedForm | None
    gammas: Gammas = ()

    def to_dict(self) -> dict[str, Any]:
        data = {"name": self.name, "latex": self.latex_name, "form": _dumped(self.form)}
        return data | {"gammas": {str(x): exponent for x, exponent in self.gammas}} if self.gammas else data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Constant:
        gammas = tuple((fraction_from_json(x), int(exponent)) for x, exponent in data.get("gammas", {}).items())
        return cls(data["name"], data["latex"], _loaded(data["form"]), gammas)


@dataclass(frozen=True)
class ExactPoint:
    variables: tuple[str, ...]
    coordinates: tuple[ClosedForm | None, ...]


def _dumped(form: ClosedForm | None) -> dict[str, Any] | None:
    return None if form is None else form.to_dict()


def _loaded(data: Mapping[str, Any] | None) -> ClosedForm | None:
    return None if data is None else ClosedForm.from_dict(data)


def _decimal(text: str) -> str:
    if not re.fullmatch(r"[\d.]+(e-\d+)?", text):
        raise ValueError("the decay must be a decimal number")
    return text


def _line(name: str, form: ClosedForm | None) -> str:
    return f"{name} {form.text()}" if form else f"{name}: no closed form was found"


@dataclass(frozen=True)
class ClosedForms:
    """None stands for a number that was not recognised. `points` has one point for each orbit of contributing ones."""

    growth: ClosedForm | None
    constants: tuple[Constant, ...]
    points: tuple[ExactPoint, ...]
    decay: str | None = None  # as in `Known`
    remarks: tuple[str, ...] = ()  # why forms are missing

    @property
    def growth_minpoly(self) -> tuple[int, ...] | None:
        """Constant term first. None unless it is proved."""
        return self.growth.minpoly if self.growth and self.growth.proved else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "growth_minpoly": self.growth_minpoly and [str(fmpz(value)) for value in self.growth_minpoly],
            "growth": _dumped(self.growth),
            "constants": [constant.to_dict() for constant in self.constants],
            "points": [
                {"variables": list(point.variables), "coordinates": list(map(_dumped, point.coordinates))}
                for point in self.points
            ],
            "decay": self.decay,
            "remarks": list(self.remarks),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> ClosedForms:
        return cls(
            _loaded(data["growth"]),
            tuple(map(Constant.from_dict, data["constants"])),
            tuple(ExactPoint(tuple(p["variables"]), tuple(map(_loaded, p["coordinates"]))) for p in data["points"]),
            None if data.get("decay") is None else _decimal(data["decay"]),
            tuple(data.get("remarks", ())),
        )

    def known(self) -> Known:
        """What is proved. A guess never stands in a formula."""
        forms = {}
        for constant in (Constant("ρ", "", self.growth), *self.constants):
            if (form := constant.form) and form.proved:
                label = re.split("[·/]Γ", constant.name)[0]
                forms[label] = Form(form.minpoly, form.ball(), form.radicals, form.pi_power, constant.gammas)
        return Known(forms, self.decay)

    def _shown(self) -> list[Constant]:
        """A zero is no longer in the formula."""
        return [c for c in self.constants if not (c.form and c.form.proved and c.form.minpoly == (0, 1))]

    def text_lines(self) -> list[str]:
        lines = [_line("ρ", self.growth), *(_line(constant.name, constant.form) for constant in self._shown())]
        for number, point in enumerate(self.points[:_MOST_POINTS], 1):
            place = f"at point {number}, " if len(self.points) > 1 else ""
            runs = groupby(zip(point.variables, point.coordinates, strict=True), key=lambda pair: pair[1])
            rows = [place + _line(abridged([name for name, _ in run]), form) for form, run in runs]
            lines += rows[:_MOST_COORDINATES] + ["… (--json has the rest)"] * (len(rows) > _MOST_COORDINATES)
        lines += ["… (--json has more points)"] * (len(self.points) > _MOST_POINTS)
        return lines + [line for remark in self.remarks for line in folded(remark, " ", "")]

    def latex_lines(self) -> list[str]:
        named = [(r"\rho", self.growth), *((constant.latex_name, constant.form) for constant in self._shown())]
        return [f"{name} &= {value}" for name, form in named if form and (value := form.to_latex())]
