"""`diagnum coefficients F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import Output, add_function, whole_number


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    parser.add_argument("--count", type=whole_number, default=10, metavar="N", help="how many (default: 10)")
    parser.add_argument("--b-file", action="store_true", help="print them as an OEIS b-file")


def run(options: Namespace) -> object:
    from ...tasks.coefficients import coefficients

    if options.json and options.b_file:
        raise InputError("choose only one of --json and --b-file")
    result = coefficients(options.function, options.direction, options.variables, count=options.count)
    if not options.b_file:
        return result
    return Output(result.to_b_file().rstrip(), 0, "\n".join(f"warning: {warning}" for warning in result.warnings))
