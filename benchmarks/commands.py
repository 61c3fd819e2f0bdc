"""The command as a whole process: small functions, many variables, and many terms."""

import sys

from gallery import APERY, GALLERY, blocks
from measuring import alignments, dense, duration, proved_command, table, whole_process

CASES = [
    ("Alignments of 1,000 sequences", alignments(1000), []),
    ("Blocks of 3 in 100 sequences", blocks(100, 3), []),
    ("A dense quadric in 20 variables", dense(20, 2), []),
    ("Apéry's function, 20 terms", APERY, ["--terms=20"]),
    ("Delannoy's function, 200 terms", "1/(1-x-y-x*y)", ["--terms=200"]),
    ("Alignments of 12, `--exact`", alignments(12), ["--exact"]),
]


def main():
    floor = whole_process([sys.executable, "-c", "import flint"], runs=10)[1]
    small = [proved_command(f, *([f"--direction={str(a)[1:-1]}"] if a else [])) for _, f, a in GALLERY]
    measured = [("The slowest of the functions beside sage_acsv, 15 digits", *max(small))]
    measured += [(name, *proved_command(f, "--digits=50", *options, runs=2)) for name, f, options in CASES]
    table(
        ["Work", "Time", "Times `import flint`", "Memory"],
        [(name, duration(t), f"{t / floor:.1f}", f"{memory:.0f} MB") for name, t, memory in measured],
    )


if __name__ == "__main__":
    main()
