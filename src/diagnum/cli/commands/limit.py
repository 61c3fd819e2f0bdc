"""`diagnum limit F --size t`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..options import add_digits, add_function


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser, direction=False)
    parser.add_argument("--size", metavar="NAME", help="the variable that marks the size (default: t, or else z)")
    add_digits(parser)


def run(options: Namespace) -> object:
    from ...tasks.limit import limit

    return limit(options.function, options.size, options.variables, digits=options.digits)
