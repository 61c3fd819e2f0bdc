"""What `points` returns."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb

from ...numbers import pickling  # noqa: F401  (it lets the balls pickle)
from ...problem import Translation
from ...report.numbers import ball_to_json
from ...report.points import point_lines
from ...report.records import FORMAT, question_to_json
from ...report.text import heading, section


@dataclass(frozen=True)
class CriticalPoint:
    """An isolated critical point of the common zeros of `factors`, which index `CriticalPoints.factors`.

    `growth` is |c^−a|. A point is `regular` if it is a simple solution: smooth, with a nondegenerate Hessian.
    `contributes` is None where that is not known.
    """

    coordinates: tuple[acb, ...]
    growth: arb
    factors: tuple[int, ...]
    regular: bool
    contributes: bool | None = None


@dataclass(frozen=True)
class CriticalPoints:
    """The points with no zero coordinate, by falling growth. `complete` is true only if that is proved.

    `analysis` is "proved", "conditional" or "refused": how far `contributes` can be trusted. The `notes` give the
    assumptions or the refusal.
    """

    function: str
    variables: tuple[str, ...]
    direction: tuple[Fraction, ...]
    digits: int
    factors: tuple[str, ...]
    points: tuple[CriticalPoint, ...]
    complete: bool
    completeness: tuple[str, ...]
    analysis: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    seed: int = 0
    translation: Translation | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            **question_to_json(self.function, self.variables, self.direction, self.translation),
            "digits": self.digits,
            "factors": list(self.factors),
            "points": [
                {
                    "coordinates": [ball_to_json(value, self.digits) for value in point.coordinates],
                    "growth": ball_to_json(point.growth, self.digits),
                    "factors": list(point.factors),
                    "regular": point.regular,
                    "contributes": point.contributes,
                }
                for point in self.points
            ],
            "complete": self.complete,
            "completeness": list(self.completeness),
            "analysis": self.analysis,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "seed": self.seed,
        }

    def __str__(self) -> str:
        count, several = len(self.points), len(self.factors) > 1
        lines = heading(self.function, self.variables, self.warnings, self.translation, self.direction)
        if several:
            lines += section("Factors of the denominator", [f"H{i} = {text}" for i, text in enumerate(self.factors, 1)])
        found = f"{count:,} isolated critical point{'s' * (count != 1)}"
        verdict = "the list is complete" if self.complete else "the list is not proved complete"
        lines += section(
            f"{found} in the direction ({', '.join(map(str, self.direction))}); {verdict}", self.completeness
        )
        for number, point in enumerate(self.points, 1):
            lines += point_lines(number, point, self.variables, self.digits, several)
        return "\n".join(lines + section("Which points contribute", self.notes))
