"""How often random functions of mixed signs in 2 to 4 variables are proved: mixed_signs.py FIRST_SEED COUNT."""

import random
import sys
import time
from collections import Counter
from pathlib import Path

import diagnum

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_functions import small_mixed_signs


def verdict(seed: int) -> tuple[int, str]:
    dimension = 2 + seed % 3
    function, start = small_mixed_signs(random.Random(seed), dimension), time.perf_counter()
    try:
        answer = diagnum.asymptotics(function)
        outcome, detail = f"{answer.status} by {answer.method}", " ".join(answer.assumptions)
    except diagnum.Refusal as refusal:
        outcome, detail = "refused", str(refusal)
    seconds = time.perf_counter() - start
    if detail or seconds > 5:
        print(f"{seed} {outcome} {seconds:.1f} s: '{function}' {detail}", flush=True)
    return dimension, outcome


if __name__ == "__main__":
    first, total = map(int, sys.argv[1:])
    for (dimension, outcome), count in sorted(Counter(map(verdict, range(first, first + total))).items()):
        print(f"{dimension} variables: {count} {outcome}")
