"""`diagnum points F`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..options import add_digits, add_function, add_plot, add_solver


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    add_digits(parser)
    add_solver(parser)
    add_plot(parser, "the points against the domain of convergence, for two variables,")


def run(options: Namespace) -> object:
    from ...tasks.points import points

    settings = {"digits": options.digits, "solver": options.solver, "seed": options.seed}
    if options.plot is None:
        return points(options.function, options.direction, options.variables, **settings)

    from ...reading import read_problem
    from ...report.domain_plot import check_domain_plot, domain_figure
    from ...report.figures import save_figure

    problem = read_problem(options.function, options.direction, options.variables)
    factors = check_domain_plot(problem, options.plot)
    result = points(options.function, options.direction, options.variables, **settings)
    places, roles = [point.coordinates for point in result.points], [point.contributes for point in result.points]
    save_figure(domain_figure(problem, factors, places, roles), options.plot)
    return result
