"""`diagnum coefficients F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import Output, add_function, whole_number


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    parser.add_argument("--count", type=whole_number, metavar="N", help="how many (default: 10)")
    parser.add_argument("--at", type=whole_number, metavar="N", help="only the term at n = N")
    parser.add_argument(
        "--digits", type=whole_number, default=15, metavar="N", help="of terms that are not rational (default: 15)"
    )
    parser.add_argument("--b-file", action="store_true", help="print them as an OEIS b-file")


def run(options: Namespace) -> object:
    from ...report.coefficients import require_printable
    from ...tasks.coefficients import coefficients

    if options.json and options.b_file:
        raise InputError("choose only one of --json and --b-file")
    settings = {"count": options.count, "at": options.at, "digits": options.digits}
    result = coefficients(options.function, options.direction, options.variables, **settings)
    require_printable(result)
    if not options.b_file:
        return result
    return Output(result.to_b_file().rstrip(), 0, "\n".join(f"warning: {warning}" for warning in result.warnings))
