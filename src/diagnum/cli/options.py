"""The options that commands share, and what a command hands back."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError
from collections import namedtuple

# For a command that words its own standard output. `message` goes to standard error.
Output = namedtuple("Output", ["text", "status", "message"], defaults=[0, ""])


def whole_number(text: str) -> int:
    """The syntax only: the library checks the range, for Python callers too."""
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"{text.strip()[:40]!r} is not a whole number") from None


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = 0
    if not 0 < value <= 1e9:
        raise ArgumentTypeError(f"{text.strip()[:40]!r} is not a positive number of seconds")
    return value


def add_function(parser: ArgumentParser, direction: bool = True) -> None:
    """F, --variables and --direction. They stay text, for `reading.read_problem`."""
    parser.add_argument("function", metavar="F", help="a function or a sequence, - for standard input, or @path")
    if direction:
        parser.add_argument("--direction", metavar="A", help="as 3,2 or x=3,y=2 (default: all ones)")
    parser.add_argument("--variables", metavar="NAMES", help="their order, as x,y (default: alphabetical)")


def add_digits(parser: ArgumentParser) -> None:
    parser.add_argument("--digits", type=whole_number, default=15, metavar="N", help="certified digits (default: 15)")


def add_terms(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--terms", type=whole_number, default=1, metavar="K", help="successive orders in n (default: 1)"
    )


def add_method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method", default="auto", metavar="NAME", help="points, recurrence, or auto (the default): the cheapest proof"
    )


def add_solver(parser: ArgumentParser) -> None:
    """--solver and --seed."""
    parser.add_argument(
        "--solver",
        default="auto",
        metavar="NAME",
        help="what proposes the critical points: auto (the default), numpy, phcpy or groebner",
    )
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help="for the solvers' random choices (default: 0)"
    )


def add_retry(parser: ArgumentParser) -> None:
    parser.add_argument("--retry", action="store_true", help="in resuming, redo what ran out of time or memory")


def add_plot(parser: ArgumentParser, subject: str) -> None:
    parser.add_argument("--plot", metavar="FILE", help=f"draw {subject} in a .png, .svg or .pdf file")


def add_json_and_timeout(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, and nothing else, on standard output")
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS", help="give up after this long")
