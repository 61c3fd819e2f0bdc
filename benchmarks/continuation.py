"""The second method at many digits and many orders, as whole processes.

python benchmarks/continuation.py
"""

from measuring import duration, proved_command, table

CONE_POINT = ("Gillis–Reznick–Zeilberger", "1/(1-w-x-y-z+27*w*x*y*z)")
APERY = ("Apéry", "1/((1-x-y)*(1-z-w)-x*y*z*w)")
DELANNOY = ("Delannoy", "1/(1-x-y-x*y)")
CASES = [(CONE_POINT, 1000, 1), (CONE_POINT, 10_000, 1), (APERY, 15, 20), (DELANNOY, 15, 200)]  # digits, terms


def main() -> None:
    rows = []
    for (name, function), digits, terms in CASES:
        plain, _ = proved_command(function, "--method=recurrence")
        options = ("--method=recurrence", f"--digits={digits}", f"--terms={terms}")
        seconds, megabytes = proved_command(function, *options, runs=1 if digits > 1000 else 3)
        rows.append((name, f"{digits:,}", terms, duration(seconds), f"{megabytes:.0f} MB", f"{seconds / plain:.1f}"))
    table(["Function", "Digits", "Terms", "Time", "Memory", "Ratio to one term at 15 digits"], rows)


if __name__ == "__main__":
    main()
