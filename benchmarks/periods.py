"""The second method beside sage_periods followed by ore_algebra.

SAGE_PERIODS_PYTHON names an interpreter that can import both. The exit status is 1 if it is not set.
"""

import json
import os
import signal
import statistics
import subprocess
import sys
from pathlib import Path

from measuring import ENVIRONMENT, best_of, duration, table

import diagnum

SECONDS = 75  # for the peers' whole process
WORKER = str(Path(__file__).with_name("periods_worker.py"))
FUNCTIONS = [
    ("Delannoy", "1/(1-x-y-x*y)"),
    ("A point at infinity", "1/(2+y-x*(1+y)^2)"),
    ("No minimal point", "1/(1+2*x+y-2*x*y^2-2*x^2+2*x*y)"),
    ("Lemniscate", "1/(19-20*x-20*y+5*x^2+14*x*y+5*y^2-2*x^2*y-2*x*y^2+x^2*y^2)"),
    ("Zigzag-free words", "(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)"),
    ("Ternary words", "1/(1-x-y-z)"),
    ("Alignments of 3", "1/(2-(1+x)*(1+y)*(1+z))"),
    ("Askey–Gasper", "1/(1-x-y-z+4*x*y*z)"),
    ("Szegő", "1/((1-x)*(1-y)+(1-x)*(1-z)+(1-y)*(1-z))"),
    ("Cube groves", "1/(1+x*y*z-(x+y+z+x*y+y*z+z*x)/3)"),
    ("Apéry, ζ(2)", "1/(1-(1+z)*(x+y-x*y))"),
    ("Apéry, ζ(3)", "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))"),
    ("Koornwinder", "1/(1-(w+x+y+z)+4*(x*y*z+w*y*z+w*x*z+w*x*y)-16*w*x*y*z)"),
    ("Gillis–Reznick–Zeilberger", "1/(1-w-x-y-z+27*w*x*y*z)"),
    ("Kauers–Zeilberger", "1/(1-(w+x+y+z)+2*(x*y*z+w*y*z+w*x*z+w*x*y)+4*w*x*y*z)"),
]


def ask_the_peers(python, function):
    """The records of the stages that they finished."""
    terms = diagnum.coefficients(function, count=12).to_dict()["coefficients"]
    environment = ENVIRONMENT | {"PATH": f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "stdin": subprocess.DEVNULL}
    command = [python, WORKER, function, json.dumps(terms)]
    with subprocess.Popen(command, env=environment, start_new_session=True, text=True, **pipes) as process:
        try:
            output = process.communicate(timeout=SECONDS)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            output = process.communicate()[0]
    return [json.loads(line) for line in output.splitlines() if line.startswith("{")]


def main():
    python = os.environ.get("SAGE_PERIODS_PYTHON") or sys.exit("Set SAGE_PERIODS_PYTHON.")
    rows, ratios = [], ([], [])
    for name, function in FUNCTIONS:
        ours = [
            best_of(lambda f=function: diagnum.recurrence(f)),
            best_of(lambda f=function: diagnum.asymptotics(f, method="recurrence")),
        ]
        if any(result.status != "proved" for result, _ in ours):
            sys.exit(f"not proved: {name}")
        records, row = ask_the_peers(python, function), [name]
        for stage, (_, seconds) in enumerate(ours):
            if stage < len(records):
                theirs = sum(record["seconds"] for record in records[: stage + 1])
                ratios[stage].append(theirs / seconds)
                row += [duration(seconds), duration(theirs), f"{theirs / seconds:.0f}"]
            else:
                row += [duration(seconds), "no answer", ""]
        rows.append(row)
    table(["Function", "Operator", "sage_periods", "Ratio", "Leading term", "Both peers", "Ratio"], rows)
    for what, found in zip(("operator", "leading term"), ratios, strict=True):
        print(f"For the {what}, the geometric mean over {len(found)} functions is", end=" ")
        print(f"**{statistics.geometric_mean(found):.0f}**, and the least ratio is {min(found):.1f}.")


if __name__ == "__main__":
    main()
