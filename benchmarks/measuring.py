"""Timing, shared by the benchmarks. They print Markdown, which run.py puts into docs/benchmarks.md."""

import gc
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import combinations_with_replacement

# An installed package has compiled bytecode, so the timed processes get some too, outside the checkout.
_BYTECODE = tempfile.TemporaryDirectory()
ENVIRONMENT = os.environ | {"PYTHONPYCACHEPREFIX": _BYTECODE.name, "PYTHONDONTWRITEBYTECODE": ""}


def best_of(work, runs=9, seconds=3.0):
    """The result and the least time of several calls. Nothing survives from one call to the next."""
    times = []
    while len(times) < runs and (len(times) < 2 or sum(times) < seconds):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def whole_process(command, runs=3, environment=ENVIRONMENT):
    """The standard output, the least time, and the peak megabytes."""
    best = math.inf
    for _ in range(runs):
        start = time.perf_counter()
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        best = min(best, time.perf_counter() - start)
        if status:
            sys.exit(f"failed: {' '.join(command)[:200]}")
    return output, best, usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def proved_command(function, *options, runs=3):
    """Seconds and megabytes for the diagnum command, whose answer has to be proved."""
    output, seconds, megabytes = whole_process([sys.executable, "-m", "diagnum", function, "--json", *options], runs)
    if json.loads(output)["status"] != "proved":
        sys.exit(f"not proved: {function[:200]}")
    return seconds, megabytes


def exponent_of_growth(sizes, times):
    """The slope of log time against log size."""
    return statistics.linear_regression([math.log(size) for size in sizes], [math.log(t) for t in times]).slope


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def table(header, rows):
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def alignments(count):
    return "1/(2-" + "*".join(f"(1+x{i})" for i in range(1, count + 1)) + ")"


def dense(dimension, degree):
    """1/(1 - P), where P has every monomial up to that degree, with coefficients from 1 to 9."""
    draw = random.Random(dimension * 100 + degree)
    names = [f"x{i}" for i in range(1, dimension + 1)]
    terms = (term for size in range(1, degree + 1) for term in combinations_with_replacement(names, size))
    return "1/(1" + "".join(f"-{draw.randint(1, 9)}*{'*'.join(term)}" for term in terms) + ")"
