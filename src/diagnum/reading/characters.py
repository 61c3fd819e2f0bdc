"""The characters that people paste."""

from __future__ import annotations

import re
import unicodedata

LETTER = "[A-Za-zÀ-ÖØ-öø-ſΑ-ΡΣ-Ωα-ω]"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱʲᵏˡᵐⁿᵗˣʸᶻ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖₗₘₙ"
FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
FROM_SCRIPT = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS, "0123456789+-=()ijklmntxyz0123456789+-=()ijklmn")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi "
    "psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {name.capitalize(): letter.upper() for name, letter in GREEK.items()}
GREEK |= {"varepsilon": "ε", "vartheta": "θ", "varphi": "φ", "varrho": "ρ"}

_SIGNS = {"-": "−–—‐‑‒﹣", "*": "·×⋅∙•∗✕\u2062", "/": "÷∕⁄", "…": "⋯", "^": "ˆ", "=": "≔", "≤": "⩽", "≥": "⩾"}
_SAME = {sign: plain for plain, signs in _SIGNS.items() for sign in signs}
_SAME |= dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff", " ")


def _plain(character: str) -> str:
    if character in _SAME:
        return _SAME[character]
    # Italic and full-width forms mean what the plain ones do. Raised, lowered and circled ones do not.
    if unicodedata.decomposition(character).startswith(("<font>", "<wide>", "<compat>")):
        plain = unicodedata.normalize("NFKC", character)
        return _SAME.get(plain, plain) if len(plain) == 1 else character
    return character


def plain_characters(text: str) -> str:
    """The text with one form of each sign and letter. Every character keeps its offset."""
    return text if text.isascii() else text.translate({ord(character): _plain(character) for character in set(text)})


def scripts_as_ascii(name: str) -> str:
    if name.isascii():
        return name
    return re.sub(f"[{SUBSCRIPTS}]+", lambda run: "_" + run[0].translate(FROM_SCRIPT), name)
