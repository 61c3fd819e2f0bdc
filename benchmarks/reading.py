"""How long input takes to read, and that the time grows linearly with its size.

python benchmarks/reading.py
"""

import math
import timeit
from collections.abc import Callable

from diagnum import variables
from diagnum.reading import read_problem


def milliseconds(work: Callable[[], object], repeat: int) -> float:
    return 1000 * min(timeit.repeat(work, "import gc; gc.enable()", number=1, repeat=repeat))


def explicit(count: int) -> str:
    return "1/(2-" + "*".join(f"(1+x{i})" for i in range(count)) + ")"


def indexed(count: int) -> str:
    return f"1/(2 - Product_{{i=1..{count}}} (1+x_i))"


def in_python(count: int) -> object:
    return 1 / (2 - math.prod(1 + x for x in variables("x", count)))


def main() -> None:
    print(f"1/(1-x-y-x*y): {milliseconds(lambda: read_problem('1/(1-x-y-x*y)'), 1000):.3f} ms")
    for build in (explicit, indexed, in_python):
        small, large = (milliseconds(lambda: read_problem(build(count)), 3) for count in (1000, 10_000))  # noqa: B023
        print(f"{build.__name__:10} 1,000 factors: {small:5.0f} ms; 10,000: {large / small:4.1f} times (linear is 10)")


if __name__ == "__main__":
    main()
