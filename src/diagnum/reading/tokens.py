"""Text to tokens. Plain, Unicode and LaTeX spellings of one thing give the same token."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..limits import MAX_CONSTANT_BITS, MAX_TOKENS, MAX_WORD
from ..quoting import quoted
from .characters import FRACTIONS, FROM_SCRIPT, GREEK, LETTER, SUBSCRIPTS, SUPERSCRIPTS
from .keywords import COMMANDS, SIGNS, WORDS
from .names import Name, Vocabulary, join_name
from .numbers import read_decimal
from .syntax import Misreading

# (kind, value, offset). The kind is a sign, "number", "decimal", "name", "end", or one from `keywords`.
Token = tuple[str, Any, int]

_COMMON = r"""(?P<sign>[-+/()\[\]{},^!]|\*(?!\*)|=(?!=))|(?P<letter>[a-z](?!\w))"""
_ANY_TOKEN = (
    _COMMON
    + rf"""|(?P<space>[\s$&~]+|\\[\s,;:!\\()\[\]]|\\(?:begin|end)\{{(?:equation|align|aligned|split|multline)\*?\}})
    |(?P<word>{LETTER}(?:_?(?:{LETTER}|[0-9]))*)
    |(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<other>\*\*|\.\.\.+|\.\ \.\ \.|\.\.|[<>=]=?|:=|\\[{{}}]|[_…≤≥])
    |\\(?:operatorname|mathrm|text(?:rm)?)\s*\{{(?P<upright>[A-Za-z]+)\}}
    |(?P<digits>\\[dtc]?frac\s*[0-9][0-9])
    |(?P<command>\\[A-Za-z]+)
    |(?P<script>[{SUPERSCRIPTS}]+|[{SUBSCRIPTS}]+)
    |(?P<rest>.)"""
)
# Most text needs only a small part of that pattern, which is far quicker to compile.
_SIMPLE_TOKEN = re.compile(_COMMON + r"|(?P<word>[a-z][a-z0-9]*)|(?P<number>[0-9]+)|(?P<other>\*\*)")
_NOT_SIMPLE = re.compile(r"[^-+*/^() 0-9a-df-z]")
_OTHER = {"**": "^", "…": "...", ". . .": "...", "≤": "<=", "≥": ">=", "\\{": "{", "\\}": "}", "==": "=", ":=": "="}
_LAYOUT = r"left|right|[bB]igg?[lr]?|q?quad|(?:no)?limits|(?:display|text)style|math(?:rm|it)|nonumber"
_RUN_ON = "sqrt|exp|log|sin|cos|tan"  # as in sqrt2 and sinx


class Scanner:
    """Holds the tokens of a text, and the warnings about how its words and numbers were taken."""

    def __init__(self, text: str, start: int, end: int, known: Iterable[str]) -> None:
        self.text = text
        self.vocabulary = Vocabulary(known)
        self.tokens: list[Token] = []
        self.splits: dict[str, tuple[list[Name], int]] = {}  # by word, with its first offset
        self.has_ranges = False
        self._scientific: tuple[str, int] | None = None
        self._added_bits = 0
        self._words: dict[str, list[tuple[Name, int]]] = {}
        try:
            self._scan(text[:end], start, 0)
        finally:  # a word explains a stray sign after it
            if self.splits:
                self._judge_words(start, end)
        self.tokens += [("end", None, max(start, end))] * 4  # so that looking ahead needs no test
        self.warnings = self._split_warnings() + self._scientific_warnings() if self.splits or self._scientific else []

    def _scan(self, text: str, start: int, shift: int) -> None:
        tokens = self.tokens
        pattern = re.compile(_ANY_TOKEN, re.VERBOSE | re.DOTALL) if _NOT_SIMPLE.search(text, start) else _SIMPLE_TOKEN
        for match in pattern.finditer(text, start):
            kind, piece, at = match.lastgroup, match[0], match.start() + shift
            if at >= MAX_TOKENS // 8 and len(tokens) >= MAX_TOKENS:
                raise Misreading(f"the text has more than {MAX_TOKENS:,} symbols, the limit; use Sum and Product", at)
            if kind == "sign":
                tokens.append((piece, None, at))
            elif kind == "letter":
                tokens.append(("name", (piece, ()), at))
            elif kind == "word":
                self._word(piece, at)
            elif kind == "number":
                self._number(piece, at)
            elif kind == "command":
                self._command(piece[1:], at)
            elif kind == "other":
                sign = "..." if piece.startswith("...") else _OTHER.get(piece, piece)
                tokens.append((sign, None, at))
            elif kind == "upright":
                self._upright(match["upright"], match.start("upright") + shift)
            elif kind == "digits":
                tokens += [("frac", "frac", at), ("number", int(piece[-2]), at), ("number", int(piece[-1]), at)]
            elif kind == "script":
                tokens += [("^" if piece[0] in SUPERSCRIPTS else "_", None, at), ("{", None, at)]
                self._scan(piece.translate(FROM_SCRIPT), 0, at)
                tokens.append(("}", None, at))
            elif kind == "rest":
                self._rare(piece, at)

    def _number(self, piece: str, at: int) -> None:
        if len(piece) < 100 and piece.isdigit():
            self.tokens.append(("number", int(piece), at))
            return
        try:
            value = read_decimal(piece)
        except InputError as error:
            raise Misreading(str(error), at) from None
        if "e" in piece.lower():
            self._added_bits += value.height_bits()
            if self._added_bits > MAX_CONSTANT_BITS:
                raise Misreading("too many large numbers are written with e; write them with 10^k", at)
            self._scientific = self._scientific or (piece, at)
        self.tokens.append(("number", int(value.p), at) if value.q == 1 else ("decimal", value, at))

    def _word(self, word: str, at: int) -> None:
        if word in "ΣΠ" and self.text.startswith(("_", *SUBSCRIPTS), at + 1):
            self._add(SIGNS["∑" if word == "Σ" else "∏"], at)
            return
        names = self._words.get(word)
        if names is None:
            if len(word) > MAX_WORD:
                raise Misreading(f"this word is longer than {MAX_WORD} characters, which is the limit", at)
            if (len(word) > 1 or word == "π") and word not in self.vocabulary.known and self._keyword(word, at):
                return
            names = self._words[word] = self.vocabulary.split(word)
            if len(names) > 1:
                self.splits[word] = [name for name, _ in names], at
        for name, offset in names:
            self.tokens.append(("name", name, at + offset))

    def _add(self, tokens: list[tuple[str, Any]], at: int) -> None:
        self.tokens += [(kind, value, at) for kind, value in tokens]
        self.has_ranges = self.has_ranges or tokens[0][0] == "repeat"

    def _keyword(self, word: str, at: int) -> bool:
        if word in self.vocabulary.stems:
            return False
        head, _, below = word.lower().partition("_")
        if head in WORDS and (not below or head == "log" or WORDS[head][0] == "repeat"):
            self._add([WORDS[head]], at)
            self._scan(word[len(head) :], 0, at + len(head))
        elif len(word) == 7 and word[0] == "A" and word[1:].isdigit():
            raise Misreading(
                "an OEIS number is not understood here; leave out a label, and write a sequence's formula out", at
            )
        elif len(word) > 3 and WORDS.get(word[1:], ("",))[0] == "function" and word[0] in "qtuvwxyz":
            self._word(word[0], at)  # as in xexp(x)
            self._word(word[1:], at + 1)
        elif len(word) > 3 and (start := re.match(_RUN_ON, word)) and not self.vocabulary.known:
            raise Misreading(f"{quoted(word)} is not understood; write a function with brackets, as {start[0]}(x)", at)
        else:
            return False
        return True

    def _upright(self, word: str, at: int) -> None:
        is_grouped = len(word) > 1 and word.lower() not in WORDS
        self.tokens += [("{", None, at)] * is_grouped
        self._word(word, at)
        self.tokens += [("}", None, at)] * is_grouped

    def _command(self, name: str, at: int) -> None:
        if name in COMMANDS or "\\" + name in SIGNS:
            self._add(SIGNS.get("\\" + name) or [COMMANDS[name]], at)
        elif name in GREEK:
            self._word(GREEK[name], at)
        elif name in WORDS:
            self._add([WORDS[name]], at)
        elif not re.fullmatch(_LAYOUT, name):
            raise Misreading(f"the LaTeX command {quoted(chr(92) + name)} is not understood", at)

    def _rare(self, character: str, at: int) -> None:
        if character in FRACTIONS:
            above, below = unicodedata.normalize("NFKC", character).split("⁄")
            self.tokens += [("frac", "frac", at), ("{", None, at), ("number", int(above), at), ("}", None, at)]
            self.tokens += [("{", None, at), ("number", int(below), at), ("}", None, at)]
        elif character == "\\" and self.text[at + 1 : at + 2].isdigit():
            self.tokens.append((character, None, at))  # PARI's division with the remainder dropped
        elif character in SIGNS:
            self._add(SIGNS[character], at)
        elif character.isascii() and character.isprintable():
            hint = "; write * for a product" if character == "." else ""
            raise Misreading(f"unexpected {character!r}{hint}", at)
        else:
            name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
            raise Misreading(f"unexpected character {name}", at)

    def _judge_words(self, start: int, end: int) -> None:
        from .words import check_words

        names = [(value, at) for kind, value, at in self.tokens if kind == "name"]
        check_words(" " * start + self.text[start:end], self.splits, names, self.vocabulary.stems)

    def _split_warnings(self) -> list[str]:
        if not self.splits:
            return []
        shown = [
            f"{quoted(word)} as {quoted('*'.join(join_name(*name) for name in names))}"
            for word, (names, _) in list(self.splits.items())[:4]
        ]
        more = f" and {len(self.splits) - 4} more" if len(self.splits) > 4 else ""
        return [
            f"Letters were split into products: {', '.join(shown)}{more}. To keep a name whole, list the variables."
        ]

    def _scientific_warnings(self) -> list[str]:
        if not self._scientific:
            return []
        piece, at = self._scientific
        stems = self.vocabulary.stems | {value[0] for kind, value, _ in self.tokens if kind == "name"}
        if stems & {"e", "E"}:
            raise Misreading(f"{quoted(piece)} is ambiguous, as e is also a variable; write 2*10^3 or 2*e3", at)
        return [] if self.vocabulary.known else [f"{quoted(piece)} was read as a number, with e for a power of ten."]
