"""Functions that are not rational: the constants of powers of infinite products, and the time against the digits.

python benchmarks/analytic.py

Each time is that of the whole command. The slope is that of log time against log digits, over the last two columns.
"""

from measuring import duration, exponent_of_growth, proved_command, table

DIGITS = (30, 250, 1000, 2000)
POWERS = [
    ("A008485", "Product_{k>=1} 1/(1-x^k)"),
    ("A270913", "Product_{k>=1} (1+x^k)"),
    ("A066535", "(1+2*Sum_{k>=1} x^(k^2))"),
]


def main() -> None:
    rows = []
    for name, base in POWERS:
        times = [proved_command(f"1/(1-y*{base})", "--digits", str(digits), runs=2)[0] for digits in DIGITS]
        slope = exponent_of_growth(DIGITS[-2:], times[-2:])
        rows.append([name, f"`{base}`", *map(duration, times), f"{slope:.1f}"])
    table(["[xⁿ] fⁿ", "f", *[f"{digits:,} digits" for digits in DIGITS], "Slope"], rows)


if __name__ == "__main__":
    main()
