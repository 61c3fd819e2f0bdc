"""Runs under an interpreter with sage_periods and ore_algebra: periods_worker.py FUNCTION FIRST_TERMS_AS_JSON.

Prints a line of JSON when it has the operator, and another when it has the asymptotics.
"""

import json
import sys
import time
from importlib import import_module

sage = import_module("passagemath_symbolics")
annihilator = import_module("sage_periods").compute_diagonal_annihilator
bound_coefficients = import_module("ore_algebra.analytic.singularity_analysis").bound_coefficients


def timed(work):
    """The result and the least time. Work that is quick is repeated."""
    times = []
    while not times or (len(times) < 3 and times[0] < 1):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


def leading_term(operator, terms):
    return bound_coefficients(operator, list(map(sage.QQ, terms)), order=1, ignore_exponentially_small_term=True)


leading_term(annihilator(sage.SR("1/(1-x-2*y-x*y)")), [1, 5, 37, 305])  # a first call spends seconds on imports
operator, seconds = timed(lambda: annihilator(sage.SR(sys.argv[1])))
print(json.dumps({"seconds": seconds, "order": int(operator.order())}), flush=True)
print(json.dumps({"seconds": timed(lambda: leading_term(operator, json.loads(sys.argv[2])))[1]}), flush=True)
