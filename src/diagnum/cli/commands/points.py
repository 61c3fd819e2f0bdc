"""`diagnum points F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..options import add_digits, add_function, add_solver


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    add_digits(parser)
    add_solver(parser)


def run(options: Namespace) -> object:
    from ...tasks.points import points

    settings = {"digits": options.digits, "solver": options.solver, "seed": options.seed}
    return points(options.function, options.direction, options.variables, **settings)
