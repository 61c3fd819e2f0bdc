"""Findings to JSON, and back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..findings import Findings, Point, Term
from ..problem import Translation
from .numbers import ball_from_json, ball_to_json, fraction_from_json, fraction_to_json

FORMAT = 1
FORMATS = (1, 2)


def _text_or_none(number: Fraction | None) -> str | None:
    return None if number is None else str(number)


def _fraction_or_none(text: str | None) -> Fraction | None:
    return None if text is None else fraction_from_json(text)


def term_to_json(term: Term, digits: int) -> dict[str, Any]:
    return {
        "base": ball_to_json(term.base, digits),
        "power": str(term.power),
        "coefficient": ball_to_json(term.coefficient, digits),
        "turn": _text_or_none(term.turn),
        "base_class": term.base_class,
        "modulus_class": term.modulus_class,
        **({"log_power": term.log_power} if term.log_power else {}),
    }


def _point_to_json(point: Point, digits: int) -> dict[str, Any]:
    smooth = {"b0": point.b0, "hessian_determinant": point.hessian_determinant}
    return {
        "coordinates": [ball_to_json(coordinate, digits) for coordinate in point.coordinates],
        **{key: None if value is None else ball_to_json(value, digits) for key, value in smooth.items()},
        "variables": list(point.variables),
        "pole_orders": list(point.pole_orders),
    }


def question_to_json(
    function: str, variables: Sequence[str], direction: Sequence[Fraction], translation: Translation | None = None
) -> dict[str, Any]:
    data = {"function": function, "variables": list(variables), "direction": list(map(fraction_to_json, direction))}
    if translation is None:
        return data
    return data | {"translation": translation._asdict() | {"first_terms": list(translation.first_terms)}}


def format_of(findings: Findings) -> int:
    """2 exactly when a reader of format 1 would drop a logarithm or a factorial, and so get a wrong formula."""
    has_logarithm = findings.error_log_power or any(term.log_power for term in findings.terms)
    return 2 if has_logarithm or findings.factorial_power else 1


def findings_to_json(findings: Findings) -> dict[str, Any]:
    digits, number = findings.digits, format_of(findings)
    terms, later = [term_to_json(term, digits) for term in findings.terms], {}
    if number == 2:
        terms = [{**written, "log_power": term.log_power} for written, term in zip(terms, findings.terms, strict=True)]
        later = {"error_log_power": findings.error_log_power, "factorial_power": str(findings.factorial_power)}
    return {
        "format": number,
        "status": findings.status,
        "assumptions": list(findings.assumptions),
        **question_to_json(findings.function, findings.variables, findings.direction, findings.translation),
        "digits": digits,
        "growth": ball_to_json(findings.growth, digits),
        "terms": terms,
        "error_power": _text_or_none(findings.error_power),
        **later,
        "stride": findings.stride,
        "period": findings.period,
        "zero_classes": list(findings.zero_classes),
        "points": [_point_to_json(point, digits) for point in findings.points],
        "proof": list(findings.proof),
        "reductions": list(findings.reductions),
        "notes": list(findings.notes),
        "seed": findings.seed,
        "method": findings.method,
    }


def _log_power(written: object) -> int:
    if type(written) is not int or written < 0:
        raise ValueError("a power of log n must be a whole number")
    return written


def term_from_json(term: Mapping[str, Any]) -> Term:
    base, coefficient = ball_from_json(term["base"]), ball_from_json(term["coefficient"])
    classes = int(term["base_class"]), int(term["modulus_class"])
    turn, log_power = _fraction_or_none(term["turn"]), _log_power(term.get("log_power", 0))
    return Term(base, fraction_from_json(term["power"]), coefficient, turn, *classes, log_power)


def _point_from_json(point: Mapping[str, Any]) -> Point:
    b0, h = (None if point[key] is None else ball_from_json(point[key]) for key in ("b0", "hessian_determinant"))
    coordinates = tuple(ball_from_json(coordinate) for coordinate in point["coordinates"])
    return Point(tuple(point["variables"]), coordinates, tuple(point["pole_orders"]), b0, h)


def _translation_from_json(data: Mapping[str, Any]) -> Translation:
    terms = tuple(map(str, data["first_terms"]))
    return Translation(str(data["function"]), str(data["factor"]), int(data["valid_from"]), terms)


def findings_from_json(data: Mapping[str, Any]) -> Findings:
    """Keys that a later version adds are passed over."""
    return Findings(
        status=data["status"],
        assumptions=tuple(data["assumptions"]),
        function=data["function"],
        variables=tuple(data["variables"]),
        direction=tuple(fraction_from_json(entry) for entry in data["direction"]),
        digits=int(data["digits"]),
        growth=ball_from_json(data["growth"]).real,
        terms=tuple(term_from_json(term) for term in data["terms"]),
        error_power=_fraction_or_none(data["error_power"]),
        points=tuple(_point_from_json(point) for point in data["points"]),
        proof=tuple(data["proof"]),
        reductions=tuple(data["reductions"]),
        notes=tuple(data["notes"]),
        stride=int(data["stride"]),
        period=int(data["period"]),
        zero_classes=tuple(data["zero_classes"]),
        seed=data["seed"],
        error_log_power=_log_power(data.get("error_log_power", 0)),
        factorial_power=fraction_from_json(data.get("factorial_power", 0)),
        method=data.get("method", "points"),
        translation=_translation_from_json(data["translation"]) if data.get("translation") else None,
    )
