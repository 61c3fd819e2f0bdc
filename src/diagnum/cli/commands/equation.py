"""`diagnum equation F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import Output, add_function


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    parser.add_argument("--latex", action="store_true", help="print the equation in LaTeX")


def run(options: Namespace) -> object:
    from ...tasks.equation import equation

    if options.json and options.latex:
        raise InputError("choose only one of --json and --latex")
    result = equation(options.function, options.direction, options.variables)
    if not options.latex:
        return result
    return Output(result.to_latex(), 0, "\n".join(f"warning: {warning}" for warning in result.warnings))
