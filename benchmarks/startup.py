"""The plain command as a whole process, beside a process that only imports python-flint.

Both run with compiled bytecode, as an installed package has it. The best of many alternating runs is taken.
"""

import os
import subprocess
import sys
import tempfile
import time

RUNS = 25
COMMANDS = {
    "import flint": ["-c", "import flint"],
    "diagnum '1/(1-x-y-x*y)'": ["-m", "diagnum", "1/(1-x-y-x*y)"],
    "the same with --timeout": ["-m", "diagnum", "1/(1-x-y-x*y)", "--timeout", "60"],
}


def main():
    best = dict.fromkeys(COMMANDS, float("inf"))
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        for _ in range(RUNS):
            for name, words in COMMANDS.items():
                start = time.perf_counter()
                subprocess.run([sys.executable, *words], env=environment, stdout=subprocess.DEVNULL, check=True)
                best[name] = min(best[name], time.perf_counter() - start)
    for name, seconds in best.items():
        print(f"{name:28} {1000 * seconds:6.0f} ms  {seconds / best['import flint']:5.2f} x")


if __name__ == "__main__":
    main()
