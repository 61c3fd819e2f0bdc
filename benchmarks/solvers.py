"""All critical points of dense systems: the embedded tracker beside phcpy and msolve, and the cost of certifying.

    OPENBLAS_NUM_THREADS=1 python benchmarks/solvers.py [--large] [--peer-seconds 300]

With that setting every solver has one core. Times are wall-clock seconds, and a peer's include starting its
process. A peer that is missing or does not finish enters no ratio. The exit status is 1 if the tracker misses a point
or a peer finds one that it does not.
"""

import argparse
import random
import statistics
import sys
import time
from itertools import combinations_with_replacement

import numpy as np

from diagnum.algebra.polynomials import ring
from diagnum.critical.find.solvers.endpoints import distinct
from diagnum.critical.find.solvers.groebner import solve_exactly
from diagnum.critical.find.solvers.propose import propose
from diagnum.errors import Refusal
from diagnum.runtime.budget import time_limit
from diagnum.studies.census.strata import certify_all, reaches_volume

SIZES = [(2, 16), (4, 4), (8, 2), (3, 9), (5, 4)]  # variables and degree
LARGE = [(2, 32), (7, 3), (4, 8), (6, 4), (12, 2), (3, 17), (2, 70)]
BITS = 64  # as for 15 digits


def dense(dimension: int, degree: int):
    draw = random.Random(dimension * 100 + degree)
    terms = {}
    for choice in combinations_with_replacement(range(dimension + 1), degree):
        terms[tuple(map(choice.count, range(dimension)))] = draw.choice([-1, 1]) * draw.randint(1, 999)
    return ring(dimension).from_dict(terms)


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--large", action="store_true", help="add systems with up to 5,000 solutions")
    parser.add_argument("--peer-seconds", type=float, default=300, help="the time allowed to a peer on each system")
    options = parser.parse_args()
    peers = {
        "phcpy": lambda polynomial, direction: propose(polynomial, direction, "phcpy", 0),
        "msolve": lambda polynomial, direction: solve_exactly(polynomial, direction, 0, "msolve"),
    }
    propose(dense(2, 2), (1, 2), "numpy", 0)  # so that no import is timed
    ratios, sound = {name: [] for name in peers}, True
    print("| Variables | Degree | Solutions | Certified | Tracker | Certifying | phcpy | msolve |\n" + "|---" * 8 + "|")
    for dimension, degree in SIZES + LARGE * options.large:
        polynomial, direction = dense(dimension, degree), range(2, dimension + 2)
        found, finding = timed(propose, polynomial, direction, "numpy", 0)
        certified, certifying = timed(certify_all, polynomial, direction, found.points, BITS)
        sound &= reaches_volume(polynomial, len(certified), 0)
        cells = [dimension, degree, degree**dimension, len(certified), f"{finding:.2f} s", f"{certifying:.2f} s"]
        for name, peer in peers.items():
            try:
                with time_limit(options.peer_seconds):
                    theirs, seconds = timed(peer, polynomial, direction)
            except Refusal as refusal:
                cells.append(refusal.reason)
                continue
            agrees = len(distinct(np.array(found.points + theirs.points))) == len(found.points)
            sound &= agrees
            ratios[name].append(seconds / finding)
            cells.append(
                f"{seconds:.1f} s, {seconds / finding:.0f}×, found {len(theirs.points)}" + " DISAGREES" * (not agrees)
            )
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    for name, values in ratios.items():
        if values:
            mean, least = statistics.geometric_mean(values), min(values)
            print(f"\n{name} over the tracker, on {len(values)} systems: geometric mean {mean:.1f}, least {least:.1f}")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
