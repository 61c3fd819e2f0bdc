"""Writing to whatever the streams are: a terminal, a pipe, or something that knows only ASCII."""

from __future__ import annotations

import re
import sys
from typing import TextIO

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SPELLINGS = {
    **{"·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "±": "+/-", "…": "...", "→": "->", "∞": "infinity"},
    **{"≡": "==", "≠": "!=", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt", "∏": "Product", "Σ": "Sigma", "∈": "in"},
    **{"‘": "'", "’": "'", "“": '"', "”": '"', "²": "^2", "³": "^3", "ᵀ": "^T", "⁻": "^-", "¹": "1"},
}


def _spelled_out(character: str) -> str:
    import unicodedata

    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (plain or character.encode("ascii", "backslashreplace")).decode()


def printable(text: str, encoding: str) -> str:
    """The text with its control characters made visible, and with what the encoding lacks spelled in ASCII."""
    text = _CONTROLS.sub(lambda found: f"\\x{ord(found[0]):02x}", text)
    if text.isascii():
        return text
    missing = [character for character in set(text) if not character.encode(encoding, "ignore")]
    return text.translate({ord(character): _spelled_out(character) for character in missing})


def write(text: str, stream: TextIO | None = None) -> None:
    """Print a line on standard output, or on `stream`."""
    target = stream or sys.stdout
    if target is not None:
        print(printable(text, getattr(target, "encoding", None) or "utf-8"), file=target, flush=True)


def complain(message: str) -> None:
    try:
        if sys.stderr is not None:
            write(f"diagnum: {message}", sys.stderr)
    except OSError:
        pass  # nobody is listening, and the exit status still tells
