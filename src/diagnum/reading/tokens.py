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
from .names import Name, Vocabulary, join_name, split_list, standard_name
from .numbers import read_decimal
from .syntax import Misreading

# (kind, value, offset). The kind is a sign, or "number", "decimal", "name", "repeat", "function", "frac" or "end".
Token = tuple[str, Any, int]

_TOKEN = re.compile(
    rf"""(?P<sign>[-+/()\[\]{{}},^=!]|\*(?!\*))
    |(?P<space>[\s$&~]+|\\[\s,;:!\\()\[\]]|\\(?:begin|end)\{{(?:equation|align|aligned|split|multline)\*?\}})
    |(?P<word>{LETTER}(?:_?(?:{LETTER}|[0-9]))*)
    |(?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<other>\*\*|\.\.\.+|\.\ \.\ \.|\.\.|[<>]=?|\\[{{}}]|[_…≤≥∑∏])
    |(?P<digits>\\[dtc]?frac\s*[0-9][0-9])
    |(?P<command>\\[A-Za-z]+)
    |(?P<script>[{SUPERSCRIPTS}]+|[{SUBSCRIPTS}]+)
    |(?P<rest>.)""",
    re.VERBOSE | re.DOTALL,
)
_HEADING = re.compile(
    rf"[\s$]*+(?:\\[(\[]\s*+)?(?:(?i:(?:o\.)?g\.f\.):?\s*+)?"
    rf"(?:\\?(?P<name>{LETTER}\w*+)(?:\{{\w*\}})?\s*+(?:(?:\\left)?[(\[](?P<names>[^=]*?)(?:\\right)?[)\]]\s*+)?(?::|&)?=)?"
)
_OTHER = {"**": "^", "…": "...", ". . .": "...", "≤": "<=", "≥": ">=", "\\{": "{", "\\}": "}"}
_REPEATS = dict.fromkeys(("sum", "add", "σ", "∑"), "Sum") | dict.fromkeys(("product", "prod", "mul", "∏"), "Product")
_FUNCTIONS = {"binomial": "binomial", "binom": "binomial", "factorial": "factorial"}
_COMMANDS: dict[str, tuple[str, Any]] = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), ("frac", "frac")),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), ("frac", "binomial")),
    **dict.fromkeys(("cdot", "times", "ast"), ("*", None)),
    **dict.fromkeys(("dots", "ldots", "cdots", "dotsb", "dotsm"), ("...", None)),
    **dict.fromkeys(("le", "leq", "leqslant"), ("<=", None)),
    **dict.fromkeys(("ge", "geq", "geqslant"), (">=", None)),
    "div": ("/", None),
    "over": ("over", None),
    "sum": ("repeat", "Sum"),
    "prod": ("repeat", "Product"),
}
_LAYOUT = re.compile(r"left|right|[bB]igg?[lr]?|q?quad|(?:no)?limits|(?:display|text)style|math(?:rm|it)|nonumber")
_NOT_RATIONAL = re.compile(
    r"(?i:sqrt|cbrt|root(?:of)?|surd|exp|log|ln|abs|floor|ceil(?:ing)?|hypergeom|(?:a|arc)?(?:sin|cos|tan|cot)h?|pi|π)"
)
_RUN_ON = re.compile("sqrt|exp|log|sin|cos")  # as in sqrt2 and sinx
_INFINITE = ("oo", "inf", "infty", "infinity", "∞")
FINITE_ONLY = "sums and products must be finite; write an infinite one in closed form"


def find_heading(text: str, start: int) -> tuple[int, str, list[str]]:
    """Where the function starts after a leading `F(x,y) =`, the name that this gives it, and the variables it lists."""
    heading = _HEADING.match(text, start)
    assert heading
    if re.match(r"(?i:[\s$]*\\?(?:sum|prod|add|mul|[σπ]_))", text[start : start + 100]):
        return start, "", []
    try:
        names = [standard_name(name.rstrip("_")) for name in split_list(heading["names"] or "")]
    except InputError:
        if not re.search(r"\.\.\.|…|dots|\\(?:math)?bf", heading["names"]):
            raise Misreading("only a name and its variables may come before '='", heading.start("names")) from None
        names = []
    name = heading["name"] or ""
    if name.lower() == "egf":
        raise Misreading("an exponential generating function is not supported", heading.start("name"))
    if name[:1] in names and name[1:2].isupper():
        raise Misreading("only a name and its variables may come before '=', not a product", heading.start("name"))
    return heading.end(), name, names


class Scanner:
    """Holds the tokens of a text, and the warnings about how its words and numbers were taken."""

    def __init__(self, text: str, start: int, end: int, known: Iterable[str]) -> None:
        self.text = text
        self.vocabulary = Vocabulary(known)
        self.tokens: list[Token] = []
        self.splits: dict[str, tuple[list[Name], int]] = {}  # by word, with its first offset
        self._scientific: tuple[str, int] | None = None
        self._added_bits = 0
        self._words: dict[str, list[tuple[Name, int]]] = {}
        self._scan(text[:end], start, 0)
        self.tokens += [("end", None, max(start, end))] * 4  # so that looking ahead needs no test
        if self.splits:
            self._judge_words(start, end)
        self.warnings = self._split_warnings() + self._scientific_warnings()

    def _scan(self, text: str, start: int, shift: int) -> None:
        tokens = self.tokens
        for match in _TOKEN.finditer(text, start):
            kind, piece, at = match.lastgroup, match[0], match.start() + shift
            if len(tokens) >= MAX_TOKENS:
                raise Misreading(f"the text has more than {MAX_TOKENS:,} symbols, the limit; use Sum and Product", at)
            if kind == "sign":
                tokens.append((piece, None, at))
            elif kind == "word":
                self._word(piece, at)
            elif kind == "number":
                self._number(piece, at)
            elif kind == "command":
                self._command(piece[1:], at)
            elif kind == "other":
                sign = "..." if piece.startswith("...") else _OTHER.get(piece, piece)
                tokens.append(("repeat", _REPEATS[piece], at) if piece in _REPEATS else (sign, None, at))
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
            self.tokens.append(("repeat", "Sum" if word == "Σ" else "Product", at))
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

    def _keyword(self, word: str, at: int) -> bool:
        lower = word.lower()
        if word in self.vocabulary.stems:
            return False
        if lower in _REPEATS:
            self.tokens.append(("repeat", _REPEATS[lower], at))
        elif len(word) == 7 and word[0] == "A" and word[1:].isdigit():
            raise Misreading(
                "an OEIS number is not understood here; leave out a label, and write a sequence's formula out", at
            )
        elif lower in _FUNCTIONS:
            self.tokens.append(("function", _FUNCTIONS[lower], at))
        elif lower in _INFINITE:
            raise Misreading(FINITE_ONLY, at)
        elif _NOT_RATIONAL.fullmatch(word) or (not self.vocabulary.known and _RUN_ON.match(word)):
            raise Misreading(
                f"{quoted(word)} is not allowed: the function must be rational, with rational constants", at
            )
        elif lower.partition("_")[0] in _REPEATS:
            raise Misreading("write the range in braces, as in Sum_{i=1..5} x_i", at)
        else:
            return False
        return True

    def _command(self, name: str, at: int) -> None:
        if name in _COMMANDS:
            self.tokens.append((*_COMMANDS[name], at))
        elif name in GREEK:
            self._word(GREEK[name], at)
        elif not _LAYOUT.fullmatch(name) and not self._keyword(name, at):
            raise Misreading(f"the LaTeX command {quoted(chr(92) + name)} is not understood", at)

    def _rare(self, character: str, at: int) -> None:
        if character in FRACTIONS:
            above, below = unicodedata.normalize("NFKC", character).split("⁄")
            self.tokens += [("frac", "frac", at), ("{", None, at), ("number", int(above), at), ("}", None, at)]
            self.tokens += [("{", None, at), ("number", int(below), at), ("}", None, at)]
        elif character in "√∞":
            self._keyword("sqrt" if character == "√" else character, at)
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
