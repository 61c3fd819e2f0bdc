"""Print the table of docs/alignments.md: c and b0 for alignments of d sequences with blocks of at least b columns."""

import math

import diagnum

SEQUENCES = (2, 3, 4, 5, 10, 100)
BLOCK_SIZES = (1, 2, 3, 5)


def block_alignments(sequences: int, block: int) -> diagnum.Answer:
    x = diagnum.variables(",".join(f"x{i}" for i in range(1, sequences + 1)))
    p, t = math.prod(1 + xi for xi in x), math.prod(x)
    return diagnum.asymptotics((1 - t + t**block) / (1 - t - (p - 1 - t) * (1 - t + t**block)), digits=20)


def main() -> None:
    print("| d | b | c | b₀ |\n|---|---|---|---|")
    for sequences in SEQUENCES:
        for block in BLOCK_SIZES[: 2 if sequences > 5 else None]:
            answer = block_alignments(sequences, block)
            if answer.status != "proved":
                raise SystemExit(f"d = {sequences}, b = {block} is not proved")
            c, b0 = (ball.real.str(16, radius=False) for ball in (answer.points[0].coordinates[0], answer.points[0].b0))
            print(f"| {sequences} | {block} | {c} | {b0} |")


if __name__ == "__main__":
    main()
