"""`diagnum recurrence F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import Output, add_function


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    parser.add_argument("--latex", action="store_true", help="print the recurrence in LaTeX")
    parser.add_argument("--oeis", action="store_true", help="print only a line for the OEIS")


def run(options: Namespace) -> object:
    from ...tasks.recurrence import recurrence

    if options.json + options.latex + options.oeis > 1:
        raise InputError("choose only one of --json, --latex and --oeis")
    result = recurrence(options.function, options.direction, options.variables)
    if not options.latex and not options.oeis:
        return result
    notes = [*(f"warning: {text}" for text in result.warnings), *(f"assumed: {text}" for text in result.assumptions)]
    if result.stride > 1:
        notes.append(f"note: term n of this recurrence is the one at {result.stride}·n")
    return Output(result.to_latex() if options.latex else result.to_oeis(), 0, "\n".join(notes))
