"""diagnum beside sage_acsv on the same functions: peers.py [--plot FILE].

SAGE_ACSV_PYTHON names the interpreter that has sage_acsv. The exit status is 1 if it is not set.
"""

import argparse
import json
import math
import os
import signal
import statistics
import subprocess
import sys
from pathlib import Path

from gallery import GALLERY
from measuring import ENVIRONMENT, best_of, duration, proved_command, table, whole_process

import diagnum

SECONDS = 25  # for the whole process
WORKER = str(Path(__file__).with_name("sage_worker.py"))
DELANNOY = "1/(1-x-y-x*y)"
FIRST_CALL = """
import json, sys, time, diagnum
diagnum.asymptotics("1/(1-x-2*y-z-x*y)", [1, 2, 3])
start = time.perf_counter()
diagnum.asymptotics(sys.argv[1], json.loads(sys.argv[2]))
print(time.perf_counter() - start)
"""


def first_call(function, direction):
    """In a new process, after the same warm-up as the peer's. It pays for any import that the function needs."""
    command = [sys.executable, "-c", FIRST_CALL, function, json.dumps(direction)]
    return min(float(whole_process(command, runs=1)[0]) for _ in range(2))


def ask_sage(python, environment, back_end, function, direction):
    """The worker's record, or why there is none."""
    command = [python, WORKER, back_end, function, json.dumps(direction)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "stdin": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, start_new_session=True, **pipes) as process:
        try:
            output = process.communicate(timeout=SECONDS)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return f"no answer in {SECONDS} s"
    return json.loads(output.splitlines()[-1]) if process.returncode == 0 else "raises an error"


def agrees(answer, record):
    if abs(record["growth"] / float(answer.growth) - 1) > 1e-9:
        return False
    scale = sum(abs(complex(term.coefficient)) * 100 ** float(term.power) for term in answer.terms)
    ours = [float(answer.evaluate(n).real / answer.growth**n) for n in range(100, 104)]
    return all(abs(a - b) < 1e-8 * scale for a, b in zip(ours, record["scaled"], strict=True))


def plot(timed, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 0.27 * len(timed) + 1.1), layout="constrained")
    axes = figure.subplots()
    names, ours, theirs = zip(*sorted(timed, key=lambda row: row[2], reverse=True), strict=True)
    axes.hlines(names, ours, theirs, color="0.8", zorder=1)
    axes.scatter(ours, names, label="diagnum")
    axes.scatter(theirs, names, label="sage_acsv", marker="s")
    axes.set(xscale="log", xlabel="seconds for the leading term, warm call")
    axes.legend(loc="upper right")
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot")
    options = parser.parse_args()
    python = os.environ.get("SAGE_ACSV_PYTHON") or sys.exit("Set SAGE_ACSV_PYTHON to an interpreter with sage_acsv.")
    environment = ENVIRONMENT | {"PATH": f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"}
    alone = [
        whole_process([python, WORKER, end, DELANNOY, "null", "once"], 4, environment)[1]
        for end in ("default", "msolve")
    ]
    command = proved_command(DELANNOY, runs=15)[0]
    timed, apart, firsts = [], [], []
    for name, function, direction in GALLERY:
        records, ours = [], math.inf
        for end in ("default", "msolve"):  # in turns, so that both sides meet the same load
            answer, seconds = best_of(lambda f=function, a=direction: diagnum.asymptotics(f, a))
            ours = min(ours, seconds)
            records.append(ask_sage(python, environment, end, function, direction))
        if answer.status != "proved":
            sys.exit(f"not proved: {name}")
        finished = [record for record in records if isinstance(record, dict)]
        if times := [record["seconds"] for record in finished if agrees(answer, record)]:
            timed.append((name, ours, min(times)))
            firsts.append(min(record["first"] for record in finished) / first_call(function, direction))
        else:
            apart.append((name, duration(ours), "a different answer" if finished else records[-1]))
    table(
        ["Function", "diagnum", "sage_acsv", "Ratio", "Ratio on a first call"],
        [
            (name, duration(ours), duration(theirs), f"{theirs / ours:.0f}", f"{first:.0f}")
            for (name, ours, theirs), first in zip(timed, firsts, strict=True)
        ],
    )
    ratios, mean = sorted(theirs / ours for _, ours, theirs in timed), statistics.geometric_mean
    print(f"On these {len(ratios)} functions the answers agree. The geometric mean of the ratios is")
    print(f"**{mean(ratios):.0f}**, or {mean(ratios[:-1]):.0f} without the largest, and the least is {ratios[0]:.0f}.")
    print(f"On a first call those are {mean(firsts):.0f}, {mean(sorted(firsts)[:-1]):.0f} and {min(firsts):.0f}.")
    print("These enter no ratio:\n")
    table(["Function", "diagnum", "sage_acsv"], apart)
    print(f"As whole processes, Delannoy's function takes {duration(command)} against {duration(min(alone))}:", end=" ")
    print(f"a ratio of **{min(alone) / command:.1f}**.")
    if options.plot:
        plot(timed, options.plot)


if __name__ == "__main__":
    main()
