"""`diagnum batch FILE`."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ...runtime.budget import reporting_to
from ..options import add_digits, add_method, add_retry, add_solver, add_terms, seconds, whole_number
from ..progress import progress_line
from ..terminal import complain, write

STREAMS = True


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="FILE", help="text, CSV, .xlsx or JSON, or - for standard input")
    add("--output", metavar="FILE", help="a .jsonl or .csv file; run again to resume")
    add_retry(parser)
    add("--direction", metavar="A", help="for the lines that give none (default: all ones)")
    add("--variables", metavar="NAMES", help="for the lines that give none (default: alphabetical)")
    add_digits(parser)
    add_terms(parser)
    add_method(parser)
    add_solver(parser)
    add("--exact", action="store_true", help="add minimal polynomials and closed forms")
    add("--json", action="store_true", help="print JSON Lines (the default)")
    add("--timeout", type=seconds, default=60, metavar="SECONDS", help="for each function (default: 60)")
    add("--memory", type=whole_number, default=4096, metavar="MB", help="for each function (default: 4096)")
    add("--workers", type=whole_number, metavar="N", help="processes to use here (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--encoding", metavar="NAME", help="of a file that is neither UTF-8 nor UTF-16, such as cp1252")


def run(options: Namespace) -> int:
    import json

    from ...tasks.batch import batch

    settings = {name: value for name, value in vars(options).items() if name not in ("source", "output", "json")}
    to_file = options.output not in (None, "-")
    # Results that go to the terminal show the progress themselves.
    with progress_line(to_file or not sys.stdout.isatty()) as progress, reporting_to(progress):
        output = options.output if to_file else lambda record: write(json.dumps(record))
        summary = batch(options.source, output, **settings)
    complain(str(summary))
    return 0
