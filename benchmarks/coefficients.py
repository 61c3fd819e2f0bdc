"""Exact coefficients of generic dense denominators: time, memory, and the ratio to a plain recurrence over the box.

python benchmarks/coefficients.py

The plain recurrence would need gigabytes at the last n, so the ratio is taken at a smaller one. A second table has
single far terms, as whole processes. Each is checked modulo a prime against a closed form.
"""

import itertools
import json
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from operator import sub

from flint import fmpz
from measuring import duration, table, whole_process

import diagnum

CASES = [(2, 4, 2000, 700), (3, 3, 150, 70)]  # variables, degree, the last n, the ratio's n
PRIME = (1 << 61) - 1


def apery(n: int) -> int:
    """Σ C(n, k)²·C(n + k, k)² modulo the prime."""
    total, term = 0, 1
    for k in range(n + 1):
        total, term = total + term * term, term * (n - k) * (n + k + 1) * pow(k + 1, -2, PRIME) % PRIME
    return total


FAR_TERMS = [
    ("Apéry numbers", "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))", 100_000, apery),
    ("Catalan numbers", "(1-sqrt(1-4*x))/(2*x)", 100_000, lambda n: fmpz.bin_uiui(2 * n, n) // (n + 1)),
    ("Fibonacci numbers", "x/(1-x-x^2)", 10_000_000, fmpz.fib_ui),
]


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


def far_terms() -> None:
    rows = []
    for name, function, n, closed_form in FAR_TERMS:
        command = [sys.executable, "-m", "diagnum", "coefficients", function, "--at", str(n), "--json"]
        output, seconds, megabytes = whole_process(command)
        (digits,) = json.loads(output)["coefficients"]
        if (fmpz(digits) - closed_form(n)) % PRIME:
            sys.exit(f"wrong: {name}")
        rows.append((name, f"{n:,}", f"{len(digits):,}", duration(seconds), f"{megabytes:.0f} MB"))
    table(["One term of", "n", "Digits", "Time", "Memory"], rows)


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
    far_terms()


if __name__ == "__main__":
    main()
