"""Imports follow the table in docs/architecture.md, and the plain command loads nothing heavy."""

import ast
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "src" / "diagnum"


def _depths():
    table = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("| Job |")[1].split("\n\n")[0]
    cells = re.findall(r"^\| (`.*?) \|", table, re.M)
    return {name: depth for depth, cell in enumerate(cells) for name in re.findall(r"`(\w+)`", cell)}


def test_imports_run_one_way():
    depths, upwards = _depths(), []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        imports = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.ImportFrom)]
        for node in imports if parts[0] not in ("__init__", "__main__") else ():
            if node.level == len(parts) and node.module:
                layer = node.module.split(".")[0]
                upwards += [(str(path), layer)] * (layer != parts[0] and depths[layer] <= depths[parts[0]])
    assert upwards == []


def test_a_positive_function_needs_no_heavy_import():
    program = "import sys, diagnum; str(diagnum.asymptotics('1/(1-x-y-x*y)')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "flint" in loaded and not {"numpy", "mpmath", "sympy", "matplotlib", "dask"} & set(loaded)
