"""Warm answers for denominators of mixed signs: by the cheapest proof, and with the torus check forced."""

import re
import sys
from unittest.mock import patch

from measuring import best_of, duration, table

import diagnum
from diagnum.critical import routes

CASES = [
    "1 - x - y - z + 5*x*y*z",
    "1 - (1+z)*(x+y-x*y)",
    "1 - w - x - y - z + 28*w*x*y*z",
    "1 - v - w - x - y - z + 200*v*w*x*y*z",
    "1 - v - 2*w - x - y - z + v*w + 3*x*y - y*z + 2*v*x*z + w*z^2",
]


def main():
    rows = []
    for denominator in CASES:

        def work(denominator=denominator):
            return diagnum.asymptotics(f"1/({denominator})", method="points")

        cheapest, quick = best_of(work)
        with (
            patch.object(routes, "positive_form", return_value=None),
            patch.object(routes, "IN_LOWEST_TERMS", routes.WITH_A_NAMED_SOLVER),
            patch.object(routes, "AT_A_GLANCE", ()),
            patch.object(routes, "AS_WRITTEN", ()),
        ):
            forced, slow = best_of(work)
        cells = re.search(r"over ([\d,]+) cells", " ".join(forced.proof))
        if not (cells and forced.status == cheapest.status == "proved" and forced.growth.overlaps(cheapest.growth)):
            sys.exit(f"not proved both ways: {denominator}")
        rows.append((f"`{denominator}`", duration(quick), duration(slow), cells[1]))
    table(["Denominator", "Cheapest proof", "Torus check", "Cells"], rows)


if __name__ == "__main__":
    main()
