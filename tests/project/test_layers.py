"""Imports follow the table in docs/architecture.md, and the plain command loads nothing heavy."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import diagnum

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


def _imported_by(path):
    """The modules of ours that a file names, late imports and those for types included."""
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            home = PACKAGE.joinpath(*package[: len(package) + 1 - node.level], *(node.module or "").split("."))
            for name in node.names:
                options = [home / f"{name.name}.py", home / name.name / "__init__.py", home.with_suffix(".py")]
                yield next((option for option in options if option.is_file()), home / "__init__.py")


def test_no_import_runs_in_a_circle():
    graph = {path: set(_imported_by(path)) - {path} for path in PACKAGE.rglob("*.py")}
    graph[PACKAGE / "__init__.py"] = set()  # it imports nothing until a name is asked for
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_no_folder_hides_a_public_function():
    assert not {path.stem for path in PACKAGE.iterdir()} & set(diagnum.__all__)


def test_a_positive_function_needs_no_heavy_import():
    program = "import sys, diagnum; str(diagnum.asymptotics('1/(1-x-y-x*y)')); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "flint" in loaded and not {"numpy", "mpmath", "sympy", "matplotlib", "dask"} & set(loaded)
