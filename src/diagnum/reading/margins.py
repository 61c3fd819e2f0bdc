"""What stands around a pasted formula: labels, bullets, signatures and punctuation. Each is passed over or refused."""

from __future__ import annotations

import re

from ..quoting import quoted
from .syntax import Misreading

_DATE = r"[A-Z][a-z]{2,8}\.? \d{1,2},? \d{4}"
_AUTHOR = r"_[^\W\d_][^_\n]{2,60}_"
_AUTHORS = rf"{_AUTHOR}(?:(?:,|,? and) {_AUTHOR}){{0,5}}"
_PLAIN_AUTHOR = r"[^\W\d_][\w.'-]{0,30}(?: [\w.'-]{1,30}){1,5}(?: \(\S{1,60}\))?"  # as a browser copies it
_CREDIT = rf"(?:{_AUTHORS}(?:,? {_DATE})?|{_PLAIN_AUTHOR}, {_DATE})"
_REMARK = rf"(?:[;,.]? ?[(\[]?(?i:from|(?:corrected|edited|simplified|proved|added)(?: by)?) {_CREDIT}\.?[)\]]?)"
_OEIS_NUMBER = r"A\d{6}"
_IN_A_PROGRAM = rf"(?:\(\*|/\*|\\\\|#)\s*{_CREDIT}(?:\s*\*[)/])?"
_KNOWN = r"Fibonacci\(\w\) = A000045|Lucas\(\w\) = A000032|Catalan\(\w\) = A000108"
_ASIDE = rf"\s(?:Cf\.|See) {_OEIS_NUMBER}(?:, {_OEIS_NUMBER}){{0,20}}|\swhere (?:{_KNOWN})\(\w\)|\sin powers of [a-z]"
_SIGNATURE = rf"(?:(?:\s-\s+{_CREDIT}|\s?{_REMARK}|\s\(End\)|\s{_IN_A_PROGRAM}|{_ASIDE})\.?){{1,5}}\s*$"
_LONGEST_SIGNATURE = 600
_LABEL = (
    rf"\s*(?:%[FNCopt] {_OEIS_NUMBER} |{_OEIS_NUMBER}(?:\s*:(?!=)|\s+(?=(?i:[eo]\.)?[Gg]\.f|a\(n\)|[A-Z][a-z]{{4}})))?"
    rf"\s*(?:From {_CREDIT}: \(Start\)|\((?:PARI|Maple|Mathematica)\)|[^\W\d][^=:\n]{{2,80}}:(?= a\(n\) ?=))?"
)
_BARE = re.compile(r"(?:\w+|\([^()]{4,}\)|-\w+)[-+*/^](?:[-+*/^()0-9a-z]| (?=[-+*/a-z])|(?<=[-+*/]) )*+")
_SERIES_END = r",\s*\{(\w),\s*0,\s*\d+\}\],\s*\1\s*\][\s;]*$"
_BULLET = r"\s*(?P<mark>\d+\.|\d+\)|[(\[](?:\d+(?:\.\d+)*|[a-zA-Z]|[ivx]+)[)\]]|\*)\s+(?P<next>\S)"
_NUMBERED = r"(?:\s*\\q?quad\s*|\s*\\tag|\s)[({]\d+(?:\.\d+)*[)}]$"
_ESCAPES = {"\f": "f", "\b": "b", "\t": "t", "\n": "n", "\r": "r", "\a": "a", "\v": "v"}
_GARBLED = (
    r"[\f\b\a\v][a-z]*|\t(?:imes|heta|au|frac|binom|ext[a-z]*|anh?|ag|o)(?![A-Za-z])"
    r"|(?<!\r)\n(?:u|olimits|onumber)(?![A-Za-z])|\r(?:ight|ho|floor|ceil|m)(?![A-Za-z])"
)


def find_margins(text: str) -> tuple[int, int]:
    """Where the formula, with its heading, starts and ends."""
    if _BARE.fullmatch(text) and " in " not in text:  # the usual case, at once
        return 0, len(text)
    if not text.isprintable():
        _check_escapes(text)
    start, end = 0, len(text)
    if text.lstrip().startswith(("%", "A", "From", "(P", "(M")) or ": a(n)" in text:
        start = label.end() if (label := re.match(_LABEL, text)) else 0
    if re.search(r"_\W*$|_[,.\]]|\d{4}|\(End\)|powers", text[-_LONGEST_SIGNATURE:]):
        signature = re.compile(_SIGNATURE).search(text, max(start, end - _LONGEST_SIGNATURE))
        end = signature.start() if signature else end
    if text.startswith("CoefficientList[Series[", start) and (series := re.search(_SERIES_END, text[:end])):
        return start + len("CoefficientList[Series["), series.start()
    _check_bullet(text, start)
    end = _without_punctuation(text, end)
    if text.endswith((")", "}"), 0, end) and text[end - 2 : end - 1].isdigit():
        _check_equation_number(text, start, end)
    return start, end


def _without_punctuation(text: str, end: int) -> int:
    end = len(text[:end].rstrip(" \t\r\n\xa0$"))
    end -= 2 * text.endswith(("\\]", "\\)"), 0, end)
    end = len(text[:end].rstrip())
    is_mark = text.endswith((".", ";", ":", ","), 0, end) and not text.endswith(("..", "\\,", "\\;", "\\:"), 0, end)
    return end - is_mark


def _check_escapes(text: str) -> None:
    """JSON and Python take the \\f of \\frac for a form feed, and so on."""
    if garbled := re.search(_GARBLED, text):
        command = "\\" + _ESCAPES[garbled[0][0]] + garbled[0][1:]
        otherwise = "; if a line does start here, indent it" if command == "\\nu" else ""
        raise Misreading(
            f"this looks like {quoted(command)}, garbled because its backslash was taken for an escape: in JSON write "
            f"{quoted(chr(92) + command)}, and in Python use a raw string{otherwise}",
            garbled.start(),
        )


def _check_bullet(text: str, start: int) -> None:
    bullet = re.compile(_BULLET).match(text, start)
    if not bullet:
        return
    mark, at = bullet["mark"], bullet.start("mark")
    if mark == "*" or bullet["next"] not in "+-*/^":
        raise Misreading(f"{quoted(mark)} looks like the mark of a list: leave it out, or write * for a product", at)


def _check_equation_number(text: str, start: int, end: int) -> None:
    number = re.compile(_NUMBERED).search(text, max(start, end - 30), end)
    if number and re.search(r"(?:[)\]}\d]|\b[a-zA-Z])[\s.,]*$", text[start : number.start()][-30:]):
        raise Misreading(
            "this looks like an equation's number: leave it out, or write * for a product", number.end() - 2
        )
