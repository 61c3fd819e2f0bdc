"""Run the benchmarks, all or those named, and write what they print into docs/benchmarks.md."""

import os
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "benchmarks.md"
ARGUMENTS = {"peers": ["--plot", str(PAGE.with_name("peers.png"))], "solvers": ["--peer-seconds", "20"]}


def main():
    sections = re.findall(r"<!-- begin (\w+) -->", PAGE.read_text(encoding="utf-8"))
    if unknown := set(sys.argv[1:]) - set(sections):
        sys.exit(f"There is no benchmark {min(unknown)}; there are {', '.join(sections)}.")
    failed = []
    for name in sys.argv[1:] or sections:
        # The solvers are compared on one core each.
        environment = os.environ | ({"OPENBLAS_NUM_THREADS": "1"} if name == "solvers" else {})
        command = [sys.executable, str(HERE / f"{name}.py"), *ARGUMENTS.get(name, [])]
        run = subprocess.run(command, env=environment, stdout=subprocess.PIPE, encoding="utf-8")
        print(run.stdout, flush=True)
        if run.returncode:
            failed.append(name)
            continue
        before, rest = PAGE.read_text(encoding="utf-8").split(f"<!-- begin {name} -->")
        after = rest.split("<!-- end -->", 1)[1]
        PAGE.write_text(
            f"{before}<!-- begin {name} -->\n\n{run.stdout.strip()}\n\n<!-- end -->{after}", encoding="utf-8"
        )
    sys.exit(f"These failed, and their sections are unchanged: {', '.join(failed)}." if failed else 0)


if __name__ == "__main__":
    main()
