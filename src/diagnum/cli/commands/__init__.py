"""One module for each command, imported only when that command runs.

A module offers `add_arguments(parser)`, built from `cli.options`, and `run(options)`, which imports its task and
returns a result with `to_dict()` and `str()`. `cli.main` adds --json and --timeout, reads F from `-` or `@path`, shows
progress, prints the result, and turns errors into exit statuses. For other text or another exit status, `run` returns
an `options.Output`.

Ctrl-C kills `run` at any moment, and so does --timeout, under which it runs in a child process. A module that prints
as it goes and looks after its own workers sets `STREAMS = True`: it then sees KeyboardInterrupt, declares its own
--json and --timeout if it wants them, prints with `cli.terminal.write`, and returns its exit status.
"""

SUBCOMMANDS = {
    "points": "every isolated critical point, certified, and which of them contribute",
    "coefficients": "the exact coefficients f[a·n]",
    "verify": "the expansion against exact coefficients",
    "equation": "the algebraic equation of a diagonal in two variables",
    "recurrence": "the linear recurrence and the differential equation of the diagonal",
    "limit": "the local limit law of the exponents of the other variables",
    "sweep": "the growth rate and the constant across a range of directions",
    "batch": "many functions from a file, one result a line",
}
