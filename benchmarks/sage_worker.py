"""Runs under sage_acsv's interpreter: sage_worker.py BACK_END FUNCTION DIRECTION_AS_JSON. Prints lines of JSON."""

import json
import sys
import time
from importlib import import_module

import_module("passagemath_symbolics")
acsv, ring = import_module("sage_acsv"), import_module("sage.symbolic.ring").SR
back_end, text, direction = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])
if back_end == "msolve":
    acsv.ACSVSettings.set_default_kronecker_backend("msolve")


def run(function, direction):
    start = time.perf_counter()
    terms = acsv.diagonal_asymptotics_combinatorial(ring(function), r=direction, output_format="tuple")
    return terms, time.perf_counter() - start


if len(sys.argv) > 4:  # a fourth argument asks for the one call alone
    run(text, direction)
else:
    run("1/(1-x-2*y-z-x*y)", [1, 2, 3])  # a first call spends seconds on imports
    terms, seconds = run(text, direction)
    first = seconds
    for _ in range(4 if seconds < 1 else 1 if seconds < 5 else 0):
        seconds = min(seconds, run(text, direction)[1])
    largest = max((abs(complex(term[0])) for term in terms), default=0)
    scaled = [
        sum(
            (complex(base) / largest) ** n * complex(ring(power).subs(n=n) * pi) * complex(c)
            for base, power, pi, c in terms
        )
        for n in range(100, 104)
    ]
    values = [complex(value).real for value in scaled]
    print(json.dumps({"seconds": seconds, "first": first, "growth": largest, "scaled": values}))
