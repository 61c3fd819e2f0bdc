"""`diagnum sweep F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..options import Output, add_digits, add_function, add_plot, add_solver, seconds, whole_number


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser, direction=False)
    which = parser.add_argument_group("the directions: a list, a line, or (by default) a grid")
    which.add_argument("--direction", action="append", metavar="A", help="one of a list; repeat it for the others")
    which.add_argument("--from", dest="start", metavar="A", help="the first on a line, as 1,9")
    which.add_argument("--to", dest="stop", metavar="A", help="the last on that line")
    which.add_argument("--count", type=whole_number, metavar="N", help="how many on that line")
    which.add_argument("--total", type=whole_number, metavar="N", help="all positive whole directions with this sum")
    add_digits(parser)
    add_solver(parser)
    add_plot(parser, "the growth and the constant")
    parser.add_argument("--row-timeout", type=seconds, metavar="SECONDS", help="refuse a direction after this long")
    parser.add_argument("--workers", type=whole_number, default=1, metavar="N", help="local processes (default: 1)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def run(options: Namespace) -> object:
    from ...report.figures import check_plot_path
    from ...tasks.sweep import sweep

    if options.plot is not None:
        check_plot_path(options.plot)
    keys = ("start", "stop", "count", "total", "digits", "solver", "seed", "row_timeout", "workers", "scheduler")
    result = sweep(options.function, options.direction, options.variables, **{key: vars(options)[key] for key in keys})
    if options.plot is not None:
        result.plot(options.plot)
    if options.json:
        return result
    # The table has no room for how the input was read.
    from ...report.text import heading

    return Output(str(result), 0, "\n".join(heading(result.function, result.variables, result.warnings)))
