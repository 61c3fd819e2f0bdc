"""Showing users' text back to them."""

from __future__ import annotations


def printable(text: str) -> str:
    """The text with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def quoted(text: str) -> str:
    return f"'{printable(text if len(text) <= 40 else text[:39] + '…')}'"


def pointing_at(text: str, at: int) -> str:
    """The line and column of an offset, then the text around it over a caret."""
    start = text.rfind("\n", 0, at) + 1
    number = text.count("\n", 0, at) + 1
    place = (f"line {number}, " if "\n" in text.rstrip() else "") + f"column {at - start + 1}"
    before = text[start:at] if at - start <= 40 else "…" + text[at - 39 : at]
    rest = text[at : at + 31].split("\n")[0]
    after = rest if len(rest) <= 30 else rest[:29] + "…"
    return f"({place})\n    {printable(before + after).rstrip()}\n    {' ' * len(before)}^"
