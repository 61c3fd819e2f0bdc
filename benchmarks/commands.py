"""The command as a whole process: small functions, many variables, and many terms."""

import sys

from gallery import APERY, GALLERY, blocks
from measuring import alignments, dense, duration, proved_command, table, whole_process


def unequal(count):
    """No two entries are equal, so no symmetry is left."""
    return "--direction=" + ",".join(str(count + index) for index in range(count))


CASES = [
    ("Alignments of 1,000 sequences", alignments(1000), [], "1 s"),
    ("Alignments of 100, all lengths different", alignments(100), [unequal(100)], "2 s"),
    ("Alignments of 300, all lengths different", alignments(300), [unequal(300)], "30 s"),
    ("Blocks of 3 in 100 sequences", blocks(100, 3), [], ""),
    ("A dense quadric in 20 variables", dense(20, 2), [], "1 s"),
    ("Apéry's function, 5 terms", APERY, ["--terms=5"], "1 s"),
    ("Delannoy's function, 30 terms", "1/(1-x-y-x*y)", ["--terms=30"], "1 s"),
    ("Alignments of 20, 2 terms", alignments(20), ["--terms=2"], "10 s"),
    ("Alignments of 12, `--exact`", alignments(12), ["--exact"], "10 s"),
]


def main():
    floor = whole_process([sys.executable, "-c", "import flint"], runs=10)[1]
    small = [proved_command(f, *([f"--direction={str(a)[1:-1]}"] if a else [])) for _, f, a in GALLERY]
    measured = [("The slowest of the functions above, 15 digits", *max(small), "1 s")]
    measured += [(name, *proved_command(f, "--digits=50", *options, runs=2), aim) for name, f, options, aim in CASES]
    table(
        ["Work", "Time", "Times `import flint`", "Memory", "Target"],
        [(name, duration(t), f"{t / floor:.1f}", f"{memory:.0f} MB", aim) for name, t, memory, aim in measured],
    )


if __name__ == "__main__":
    main()
