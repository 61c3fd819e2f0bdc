"""Installed outside the checkout, from a built wheel and from a git URL, the command does the main job."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def _run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8", **options).stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_environment_runs_the_main_job(source, tmp_path):
    copy = tmp_path / "project"
    shutil.copytree(ROOT / "src", copy / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        _run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, copy)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        for words in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "."],
        ):
            _run("git", *words, cwd=copy)
        requirement = f"git+{copy.as_uri()}"
    _run(sys.executable, "-m", "venv", tmp_path / "env")
    _run(
        tmp_path / "env" / "bin" / "pip", "install", "--no-compile", "--only-binary", "python-flint,numpy", requirement
    )
    shutil.rmtree(copy)
    command = tmp_path / "env" / "bin" / "diagnum"
    for function, growth in [
        ("1/(1-x-y-x*y)", "5.82842712474619009760"),
        ("1/(1-y*(1+x-x^2))", "2.23606797749978969640"),
    ]:
        answer = json.loads(_run(command, function, "--digits", "50", "--json", cwd=tmp_path))
        assert answer["status"] == "proved" and answer["growth"]["re"].startswith(growth)
