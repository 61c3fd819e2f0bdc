"""`diagnum F`: the main command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...errors import InputError
from ..options import Output, add_digits, add_function, add_method, add_solver, add_terms


def add_arguments(parser: ArgumentParser) -> None:
    add_function(parser)
    add_digits(parser)
    add_terms(parser)
    add_method(parser)
    add_solver(parser)
    parser.add_argument("--exact", action="store_true", help="add minimal polynomials and closed forms")
    parser.add_argument("--latex", action="store_true", help="print the formula in LaTeX")
    parser.add_argument("--oeis", action="store_true", help="print the formula on one line, as a(n) ~ ...")


def run(options: Namespace) -> object:
    from ...tasks.asymptotics import asymptotics

    if options.json + options.latex + options.oeis > 1:
        raise InputError("choose only one of --json, --latex and --oeis")
    answer = asymptotics(
        options.function,
        options.direction,
        options.variables,
        digits=options.digits,
        terms=options.terms,
        method=options.method,
        solver=options.solver,
        exact=options.exact,
        seed=options.seed,
    )
    if not (options.latex or options.oeis):
        return answer
    # These forms are for pasting, so what they have no room for goes to standard error.
    remarks = [f"warning: {warning}" for warning in answer.warnings]
    remarks += [f"assumed: {assumption}" for assumption in answer.assumptions]
    return Output(answer.to_latex() if options.latex else answer.to_oeis(), 0, "\n".join(remarks))
