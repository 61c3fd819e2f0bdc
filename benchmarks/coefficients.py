"""Exact coefficients of generic dense denominators: time, memory, and the ratio to a plain recurrence over the box.

python benchmarks/coefficients.py

The targets are n = 2000 in 2 variables and n = 150 in 3, each in about 10 s and under 1 GB. The plain recurrence would
need gigabytes there, so the ratio is taken at a smaller n.
"""

import itertools
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from operator import sub

from measuring import duration, table

import diagnum

CASES = [(2, 4, 2000, 700), (3, 3, 150, 70)]  # variables, degree, the target's n, the ratio's n


def dense_moves(dimension: int, degree: int) -> dict[tuple[int, ...], int]:
    generator = random.Random(0)
    exponents = itertools.product(range(degree + 1), repeat=dimension)
    return {move: generator.randint(1, 9) for move in exponents if 0 < sum(move) <= degree}


def by_diagnum(moves: dict[tuple[int, ...], int], last: int) -> list[int]:
    terms = (f"{c}*" + "*".join(f"x{i}^{e}" for i, e in enumerate(move, 1)) for move, c in moves.items())
    return [int(value.p) for value in diagnum.coefficients(f"1/(1-{'-'.join(terms)})", count=last + 1).coefficients]


def over_the_box(moves: dict[tuple[int, ...], int], last: int) -> list[int]:
    dimension = len(next(iter(moves)))
    box = {(0,) * dimension: 1}
    for index in itertools.islice(itertools.product(range(last + 1), repeat=dimension), 1, None):
        box[index] = sum([c * box.get(tuple(map(sub, index, move)), 0) for move, c in moves.items()])
    return [box[(n,) * dimension] for n in range(last + 1)]


def measured(method, *arguments) -> tuple[list[int], float, float]:
    start = time.perf_counter()
    values = method(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return values, time.perf_counter() - start, peak


def in_own_process(*arguments) -> tuple[list[int], float, float]:
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(measured, *arguments).result()


def main() -> None:
    rows = []
    for dimension, degree, target, smaller in CASES:
        moves = dense_moves(dimension, degree)
        values, seconds, megabytes = in_own_process(by_diagnum, moves, target)
        ours, plain = (in_own_process(method, moves, smaller) for method in (by_diagnum, over_the_box))
        if not values[: smaller + 1] == ours[0] == plain[0]:
            sys.exit("the methods disagree")
        ratio = f"{plain[1] / ours[1]:.0f} times faster at n = {smaller}, in {ours[2]:.0f} MB against {plain[2]:.0f} MB"
        rows.append((dimension, degree, target, duration(seconds), f"{megabytes:.0f} MB", ratio))
    table(["Variables", "Degree", "Last n", "Time", "Memory", "Against a plain recurrence over the box"], rows)


if __name__ == "__main__":
    main()
