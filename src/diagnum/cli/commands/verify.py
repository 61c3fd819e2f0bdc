"""`diagnum verify F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..options import Output, add_function, add_method, add_plot, add_solver, whole_number

_STATUSES = {"agrees": 0, "inconclusive": 3, "disagrees": 4}


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    parser.add_argument("--terms", type=whole_number, metavar="K", help="orders in n (default: 3, or 1 if costly)")
    parser.add_argument(
        "--count", type=whole_number, metavar="N", help="exact coefficients (default: a second's worth)"
    )
    parser.add_argument(
        "--digits", type=whole_number, default=30, metavar="N", help="most digits compared (default: 30)"
    )
    add_method(parser)
    add_solver(parser)
    add_plot(parser, "the errors on log-log axes")


def run(options: Namespace) -> object:
    import json

    from ...report.figures import check_plot_path
    from ...tasks.verify import verify

    if options.plot is not None:
        check_plot_path(options.plot)
    result = verify(
        options.function,
        options.direction,
        options.variables,
        terms=options.terms,
        count=options.count,
        digits=options.digits,
        method=options.method,
        solver=options.solver,
        seed=options.seed,
    )
    if options.plot is not None:
        result.plot(options.plot)
    return Output(json.dumps(result.to_dict()) if options.json else str(result), _STATUSES[result.verdict])
