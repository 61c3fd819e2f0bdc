"""The words and LaTeX commands that are not variables, each with the kind and the value of its token."""

from __future__ import annotations

from typing import Any

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_INVERTED = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
ELEMENTARY = (
    *("exp", "log", "sqrt", "cbrt"),
    *_CIRCULAR,
    *[name + "h" for name in _CIRCULAR],
    *["a" + name for name in _INVERTED],
)
_OF_WHOLE_NUMBERS = ("binomial", "factorial", "floor", "ceiling", "min", "max", "abs", "multinomial")
_SEQUENCES = ("Catalan", "Fibonacci", "Lucas", "Stirling1", "Stirling2")
REWRITTEN = ("root", "qpochhammer", "coeff", "seriescoefficient", "coeftayl", "polcoef")
_SYNONYMS = {
    **{"ln": "log", "cosec": "csc", "cotan": "cot", "cuberoot": "cbrt", "surd": "root", "sqrtn": "root"},
    **{
        "binom": "binomial",
        "ceil": "ceiling",
        "catalannumber": "Catalan",
        "coefficient": "coeff",
        "polcoeff": "polcoef",
    },
    **{"lucasl": "Lucas", "stirlings1": "Stirling1", "stirlings2": "Stirling2"},
    **{prefix + name: "a" + name for name in _INVERTED for prefix in ("arc", "ar")},
}

# By the word in small letters.
WORDS: dict[str, tuple[str, Any]] = {
    **{name.lower(): ("function", name) for name in (*ELEMENTARY, *_OF_WHOLE_NUMBERS, *_SEQUENCES, *REWRITTEN)},
    **{word: ("function", name) for word, name in _SYNONYMS.items()},
    **dict.fromkeys(("sum", "add", "suminf"), ("repeat", "Sum")),
    **dict.fromkeys(("product", "prod", "mul", "prodinf"), ("repeat", "Product")),
    **dict.fromkeys(("oo", "inf", "infty", "infinity"), ("constant", "oo")),
    **dict.fromkeys(("pi", "π"), ("constant", "Pi")),
}
COMMANDS: dict[str, tuple[str, Any]] = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), ("frac", "frac")),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), ("frac", "binomial")),
    **dict.fromkeys(("cdot", "times", "ast"), ("*", None)),
    **dict.fromkeys(("dots", "ldots", "cdots", "dotsb", "dotsm"), ("...", None)),
    **dict.fromkeys(("le", "leq", "leqslant"), ("<=", None)),
    **dict.fromkeys(("ge", "geq", "geqslant"), (">=", None)),
    "div": ("/", None),
    "over": ("over", "frac"),
    "choose": ("over", "binomial"),
    "sqrt": ("radical", None),
}
SIGNS: dict[str, list[tuple[str, Any]]] = {
    "∑": [("repeat", "Sum")],
    "∏": [("repeat", "Product")],
    "∞": [("constant", "oo")],
    "√": [("function", "sqrt")],
    "∛": [("function", "cbrt")],
    **{sign: [("function", "floor"), ("(", None)] for sign in ("⌊", "\\lfloor")},
    **{sign: [("function", "ceiling"), ("(", None)] for sign in ("⌈", "\\lceil")},
    **{sign: [(")", None)] for sign in ("⌋", "⌉", "\\rfloor", "\\rceil")},
}
