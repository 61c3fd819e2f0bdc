"""The two methods against each other, at 100 digits and 3 orders: compare_methods.py FIRST_SEED COUNT."""

import random
import sys
import time
from collections import Counter
from pathlib import Path

import diagnum

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from oracle import differences
from random_functions import KINDS, draw, small_mixed_signs

SECONDS = 3  # a few operators are large, and the time is better spent on more functions


def question(seed: int) -> tuple:
    generator = random.Random(seed)
    if seed % 3 == 0:
        return small_mixed_signs(generator, generator.choice([2, 2, 2, 3])), None, None
    function, variables, direction, _ = draw(generator, KINDS[seed % len(KINDS)])
    return function, direction, variables


def verdict(seed: int) -> str:
    start, answers, detail = time.perf_counter(), [], ""
    try:
        for method in ("points", "recurrence"):
            answers.append(diagnum.asymptotics(*question(seed), digits=100, terms=3, method=method, timeout=SECONDS))
        detail = str(differences(*answers) or "")
        statuses = {answer.status for answer in answers}
        outcome = "DIFFER" if detail else "agree" if statuses == {"proved"} else "agree, conditionally"
    except diagnum.Refusal as refusal:
        outcome, detail = f"refused by {method}", refusal.reason.value
    except diagnum.InputError:
        outcome = "bad input"
    except Exception as error:
        outcome, detail = f"CRASH in {method}", repr(error)
    if outcome not in ("agree", "refused by points"):
        print(f"{seed} {outcome} {time.perf_counter() - start:.1f} s: {question(seed)} {detail}", flush=True)
    return outcome


if __name__ == "__main__":
    first, total = map(int, sys.argv[1:])
    tally = Counter(verdict(seed) for seed in range(first, first + total))
    print(dict(tally.most_common()))
    sys.exit(any(outcome.startswith(("DIFFER", "CRASH")) for outcome in tally))
