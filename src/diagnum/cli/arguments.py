"""From the words of the command line to a command and its options."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from ..errors import InputError
from ..runtime.version import VERSION
from .commands import SUBCOMMANDS
from .options import add_json_and_timeout
from .terminal import write

_OPTION = re.compile(r"-|--|-h|--[A-Za-z][A-Za-z-]*(=.*)?", re.DOTALL)
_DESCRIPTION = """Proved asymptotics of the coefficients f[a·n] of a generating function F, or of a sequence.

  diagnum "1/(1-x-y-x*y)" --direction 3,2 --digits 50
  diagnum "a(n) = Sum_{k=0..n} binomial(n,k)^3" --oeis

Put F in quotes. In cmd.exe only double quotes will do: outside them it drops each ^."""
_STATUSES = "exit status: 0 an answer, 2 bad input, 3 refused (the message says why)"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str):  # type: ignore[no-untyped-def]
        raise InputError(f"{message} (see {self.prog} --help)")

    def print_help(self, file: object = None) -> None:
        write(self.format_help().rstrip())


def _formatter(prog: str) -> argparse.HelpFormatter:
    # Without a width, argparse imports shutil on every run to ask the terminal for one.
    return argparse.RawDescriptionHelpFormatter(prog, width=100)


def _parser_for(name: str | None, command: ModuleType) -> _Parser:
    listed = "".join(f"  {other:14}{summary}\n" for other, summary in SUBCOMMANDS.items())
    parser = _Parser(
        prog=f"diagnum {name}" if name else "diagnum",
        description=f"Gives {SUBCOMMANDS[name]}." if name else _DESCRIPTION,
        epilog=_STATUSES if name else f"other commands (diagnum COMMAND --help):\n{listed}\n{_STATUSES}",
        formatter_class=_formatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    if not getattr(command, "STREAMS", False):
        add_json_and_timeout(parser)
    if not name:
        parser.add_argument("--version", action="version", version=f"diagnum {VERSION}")
    return parser


def _explain_extra(extra: list[str], options: argparse.Namespace) -> str:
    from difflib import get_close_matches

    word, first = extra[0].strip(), getattr(options, "function", "")
    if word.startswith("--"):
        known = [f"--{name.replace('_', '-')}" for name in vars(options) if name != "function"]
        close = get_close_matches(word.partition("=")[0], known, n=1)
        return f"unknown option {word[:40]}" + (f"; did you mean {close[0]}?" if close else "")
    if close := get_close_matches(first[:40], SUBCOMMANDS, n=1):
        return f"a command comes first, as in: diagnum {close[0]} ..."
    return f"unexpected argument {word[:40]!r}; put quotes round a function or a list that has spaces"


def parse(words: Sequence[str]) -> tuple[ModuleType, argparse.Namespace]:
    if words and words[0].lower() in ("help", "-help", "/?", "-?"):
        words = [*[word for word in words[1:2] if word in SUBCOMMANDS], "--help"]
    elif list(words[1:]) == ["help"] and words[0] in SUBCOMMANDS:
        words = [words[0], "--help"]
    elif list(words) == ["version"]:
        words = ["--version"]
    name = words[0] if words and words[0] in SUBCOMMANDS else None
    command = import_module(f".commands.{name or 'asymptotics'}", __package__)
    parser = _parser_for(name, command)

    # argparse would take -1/(x+y-1) for an option. Behind a space it is a value, and the space comes off again.
    words = words[1:] if name else words
    shielded = {f" {word}": word for word in words if word.startswith("-") and not _OPTION.fullmatch(word)}
    options, extra = parser.parse_known_args([f" {word}" if f" {word}" in shielded else word for word in words])
    for key, value in vars(options).items():
        if isinstance(value, str):
            setattr(options, key, shielded.get(value, value))
    if extra:
        parser.error(_explain_extra(extra, options))
    return command, options
