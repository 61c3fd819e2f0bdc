"""`diagnum sweep F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import (
    Output,
    add_digits,
    add_function,
    add_method,
    add_plot,
    add_retry,
    add_solver,
    seconds,
    whole_number,
)


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser, direction=False)
    which = parser.add_argument_group("the directions: a list, a line, or (by default) a grid")
    which.add_argument("--direction", action="append", metavar="A", help="one of a list; repeat it for the others")
    which.add_argument("--from", dest="start", metavar="A", help="the first on a line, as 1,9")
    which.add_argument("--to", dest="stop", metavar="A", help="the last on that line")
    which.add_argument("--count", type=whole_number, metavar="N", help="how many on that line")
    which.add_argument("--total", type=whole_number, metavar="N", help="all positive whole directions with this sum")
    add_digits(parser)
    add_method(parser)
    add_solver(parser)
    add_plot(parser, "the growth and the constant")
    parser.add_argument("--output", metavar="FILE", help="a .csv or .jsonl file for the rows; run again to resume")
    add_retry(parser)
    parser.add_argument("--row-timeout", type=seconds, metavar="SECONDS", help="refuse a direction after this long")
    parser.add_argument("--workers", type=whole_number, default=1, metavar="N", help="local processes (default: 1)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def run(options: Namespace) -> object:
    import json

    from ...report.figures import check_plot_path
    from ...report.text import heading
    from ...tasks.sweep import sweep

    if options.plot is not None:
        check_plot_path(options.plot)
    own = ("function", "direction", "variables", "plot", "json", "timeout")
    settings = {name: value for name, value in vars(options).items() if name not in own}
    settings["output"] = None if options.output == "-" else options.output
    result = sweep(options.function, options.direction, options.variables, **settings)
    if options.json:
        text, remarks = json.dumps(result.to_dict()), []
    else:  # the table has no room for how the input was read
        text = "" if settings["output"] else str(result)
        remarks = heading(result.function, result.variables, result.warnings)
    try:
        if options.plot is not None:
            result.plot(options.plot)
    except InputError as error:
        return Output(text, 2, str(error))  # the rows are not lost with the plot
    return Output(text, 0, "\n".join(remarks))
