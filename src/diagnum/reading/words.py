"""Whether letters that run together are a product of variables, as `wxz` is, or a word, as `paths` is."""

from __future__ import annotations

import re
from collections import Counter
from string import ascii_lowercase

from ..quoting import quoted
from .names import Name, join_name
from .syntax import Misreading

_LAST = frozenset("tuvwxyz")
_CUSTOMARY = frozenset("abcdpqrs") | _LAST
_SHORT_WORDS = re.compile(
    "a[mnst]|b[ey]|do|eg|eq|go|h[ei]|i[defnst]|m[ey]|no|o[fhknr]|so|to|u[ps]|we|vs|[eo]?gf|try|why|nth|dry"
)
_WORDS_OF_CUSTOMARY_LETTERS = ("as", "at", "by", "us")  # each is also a likely product
_SYLLABLE = re.compile("[^au][au][^au]")


def check_words(
    text: str, splits: dict[str, tuple[list[Name], int]], names: list[tuple[Name, int]], known: set[str]
) -> None:
    """Refuse the first of the split words that is not likely to be a monomial. `names` has every variable's place."""
    alone = known | {stem for (stem, _), at in names if not _touches_letter(text, at)}
    counts = Counter(stem for (stem, _), _ in names)
    has_operator = bool(re.search(r"[-+*/^\\]", text))
    indices = set(re.findall(r"(\w)=", text)) if "=" in text else set()
    first, last = len(text) - len(text.lstrip()), len(text.rstrip(" \t\r\n.;)]"))
    for word, (parts, at) in splits.items():
        stems = [stem for stem, _ in parts]
        if set(stems) <= alone | _LAST or (len(stems) == 2 and stems[1] in indices):  # the parser explains xi for x_i
            continue
        is_new = all(counts[stem] == stems.count(stem) for stem in set(stems) - _LAST)
        stands_apart = not has_operator or (is_new and _is_outside(text, at, at + len(word), first, last))
        runs = "".join(stem + " " * len(subscripts) if stem.isascii() else " " for stem, subscripts in parts).split()
        is_called = text.startswith(("(", "["), at + len(word))
        is_function = is_called and (word.istitle() or not set(stems) <= alone | _LAST | set("abcd"))
        if is_function or stands_apart or any(_is_a_word(run, alone) for run in runs):
            product = "*".join(join_name(*name) for name in parts)
            if is_called:
                raise Misreading(
                    f"{quoted(word)} is not a known function; to multiply, write {quoted(product + '*')}", at
                )
            raise Misreading(
                f"the word {quoted(word)} is not understood; leave it out, list it among the variables if it is one, "
                f"or write {quoted(product)} for a product",
                at,
            )


def _touches_letter(text: str, at: int) -> bool:
    return text[at].isascii() and (text[at - 1 : at].isalpha() or text[at + 1 : at + 2].isalpha()) and text[at] != "\\"


def _is_outside(text: str, start: int, end: int, first: int, last: int) -> bool:
    """Whether only a space joins the word to the start or the end of the formula, as it would a label or a remark."""
    if start == first:
        return bool(re.match(r"\s+[\w(\[{\\]", text[end : end + 100]))
    return end == last and bool(re.search(r"(?:\)|\n)\s+[(\[]?$|\n$", text[max(0, start - 100) : start]))


def _is_a_word(letters: str, alone: set[str]) -> bool:
    lower = letters.lower()
    if len(lower) < 2 or set(lower) <= _LAST:
        return False
    if _SHORT_WORDS.fullmatch(lower):
        return letters not in _WORDS_OF_CUSTOMARY_LETTERS and not set(letters) & alone
    if len(lower) == 2 or lower in ascii_lowercase:
        return False
    if not set(lower) & set("aeiou"):
        return letters.istitle() and not set(letters) & alone
    if len(set(lower)) < len(lower) or letters.istitle():
        return True
    if set(lower) <= set("abcdef") and list(lower) == sorted(lower):
        return False
    return not set(lower) <= _CUSTOMARY or (bool(_SYLLABLE.search(lower)) and not set(lower) <= set("abcd"))
