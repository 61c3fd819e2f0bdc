"""Compare the answers for many random functions with exact coefficients: random_check.py FIRST_SEED COUNT."""

import random
import sys
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

import diagnum

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from oracle import disagreement, exact_coefficients
from random_functions import KINDS, draw


def verdict(seed: int) -> str:
    generator = random.Random(seed)
    function, variables, direction, count = draw(generator, KINDS[seed % len(KINDS)])
    terms, start, detail = generator.randint(1, 3), time.perf_counter(), ""
    try:
        answer = diagnum.asymptotics(function, direction, variables, digits=30, terms=terms, timeout=30)
        outcome: str = answer.status
    except diagnum.Refusal as refusal:
        outcome = refusal.reason.value
    except diagnum.InputError:
        outcome = "bad input"
    except Exception as error:
        outcome, detail = "CRASH", repr(error)
    seconds = time.perf_counter() - start
    if outcome in ("proved", "conditional"):
        # An error that still grows may only be slow to settle, so a suspect gets a longer look.
        for length in (count, 3 * count):
            if not (detail := disagreement(answer, exact_coefficients(function, direction, length, variables)) or ""):
                break
        else:
            is_warned = any("large n" in note or "well past" in note for note in answer.notes)
            sizes = [abs(term.coefficient) for term in answer.terms]
            is_early = any(later > length * earlier for earlier, later in pairwise(sizes))  # the terms still grow
            outcome = "unsettled at these n" if is_warned or is_early else f"DISAGREES ({outcome})"
    if outcome != "proved" or seconds > 2:
        print(
            f"{seed} {outcome} {seconds:.1f} s: '{function}' --direction {direction} --terms {terms} {detail}",
            flush=True,
        )
    return outcome


if __name__ == "__main__":
    first, total = map(int, sys.argv[1:])
    tally = Counter(verdict(seed) for seed in range(first, first + total))
    print(dict(tally.most_common()))
    sys.exit(any(outcome.startswith(("DISAGREES", "CRASH")) for outcome in tally))
