"""Where text comes from: an argument, standard input or a file, in the encodings that editors save."""

from __future__ import annotations

import codecs
import os
import re
import sys

from ..errors import InputError
from ..limits import MAX_LENGTH
from ..quoting import printable

_MOST_BYTES = 4 * MAX_LENGTH + 4
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(start: bytes) -> str:
    """What a file's first bytes show: a byte-order mark, or the zero bytes of UTF-16. Otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if 4 * abs(even - odd) > len(start[:200]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def read_source(argument: str) -> str:
    """The text of a function: standard input for `-`, a file for `@path`, and otherwise the argument itself.

    In the first two, a # at the start of a line or after a space begins a comment.
    """
    if argument != "-" and not argument.startswith("@"):
        return argument
    name = "standard input" if argument == "-" else f"the file '{printable(argument[1:])}'"
    try:
        if argument != "-":
            with open(os.path.expanduser(argument[1:]), "rb") as file:
                data = file.read(_MOST_BYTES + 1)
        elif hasattr(sys.stdin, "buffer"):
            data = sys.stdin.buffer.read(_MOST_BYTES + 1)
        else:
            data = sys.stdin.read(MAX_LENGTH + 1).encode() if sys.stdin else b""
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > _MOST_BYTES:
        raise InputError(f"{name} is longer than {MAX_LENGTH:,} characters, which is the limit")
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not UTF-8 or UTF-16 text (see byte {error.start + 1}); save it as UTF-8") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return re.sub(r"(?<!\S)#.*", "", text)  # the lines stay, so that an error names the right one
