"""The second method at many digits, as whole processes."""

from measuring import duration, proved_command, table

CONE_POINT = "1/(1-w-x-y-z+27*w*x*y*z)"
DIGITS = (15, 1000, 10_000)


def main() -> None:
    measured = [proved_command(CONE_POINT, f"--digits={digits}", runs=1 if digits > 1000 else 3) for digits in DIGITS]
    rows = [
        (f"{digits:,}", duration(seconds), f"{megabytes:.0f} MB", f"{seconds / measured[0][0]:.1f}")
        for digits, (seconds, megabytes) in zip(DIGITS, measured, strict=True)
    ]
    table(["Digits", "Time", "Memory", "Ratio to the first"], rows)


if __name__ == "__main__":
    main()
