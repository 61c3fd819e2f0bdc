"""`diagnum batch` on many small functions: peak memory against the length of the batch, and one core against two.

python benchmarks/batch.py [COUNT]
"""

import filecmp
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def write_functions(path: Path, count: int) -> None:
    """Distinct weighted lattice paths, so that no cache can help."""
    weights = random.Random(0).sample(range(10**6), count)
    with path.open("w") as file:
        file.writelines(f"1/(1 - {w % 100 + 1}*x - {w // 100 % 100 + 1}*y - {w // 10**4 + 1}*x*y)\n" for w in weights)


def keep_to_cores(count: int) -> None:
    """Or the process that reads and writes would have a spare core to itself."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:count])


def measure(folder: Path, count: int, workers: int) -> tuple[float, float, Path]:
    """Seconds, the peak megabytes of the largest process, and the file of results."""
    source, output = folder / f"{count}.txt", folder / f"{count}-{workers}.jsonl"
    write_functions(source, count)
    command = [sys.executable, "-m", "diagnum", "batch", source, "--output", output, "--workers", str(workers)]
    start = time.perf_counter()
    with subprocess.Popen(command, preexec_fn=lambda: keep_to_cores(workers)) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    with output.open() as results:
        if status or sum('"status": "proved"' in line for line in results) != count:
            sys.exit("not every function was proved")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    print(f"| {count:,} | {workers} | {seconds:.1f} s | {megabytes:.0f} MB |", flush=True)
    return seconds, megabytes, output


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    print("| Functions | Cores | Time | Largest process |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        _, short_memory, _ = measure(Path(name), count // 10, 2)
        two, long_memory, by_two = measure(Path(name), count, 2)
        one, _, by_one = measure(Path(name), count, 1)
        if not filecmp.cmp(by_one, by_two, shallow=False):
            sys.exit("the results depend on the number of workers")
    print(f"\nTen times the functions take {long_memory / short_memory:.2f} times the memory.", end=" ")
    print(f"Two cores are {one / two:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
