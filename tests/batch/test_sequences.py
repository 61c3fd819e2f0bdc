"""Sequences, whose commas, colons and equals signs must not be taken for a file's own, and results of format 2."""

import csv
import json

import openpyxl
import pytest

from diagnum import Answer, batch
from diagnum.cli.main import main

GROWTHS = {
    "[x^n] (1+x+x^2)^n": 3,  # central trinomial coefficients
    "a(n) = Sum_{k=0..n} C(n,k)^2": 4,  # C(2n, n)
    "Constant term of (x + 2 + 1/x)^n": 4,  # the same
    "E.g.f.: 1/(1-2*x)": 2,  # n!·2^n
    "F(x,y) = 1/(1-x-y)": 4,
    "A(x) = 1 + x*A(x)^3": 6.75,  # C(3n, n)/(2n + 1)
}


def write_workbook(path):
    book = openpyxl.Workbook()
    for function in GROWTHS:
        book.active.append([function])
    book.save(path)


FORMATS = {
    "a.txt": "\n".join(GROWTHS),
    "bare.csv": "\n".join(GROWTHS),
    "column.csv": "\n".join(["formula", *GROWTHS]),
    "unquoted.csv": "\n".join(["id,function,digits", *(f"a,{function},9" for function in GROWTHS)]),
    "quoted.tsv": "\n".join(["function\tid", *(f'"{function}"\ta' for function in GROWTHS)]),
    "a.jsonl": "\n".join(map(json.dumps, GROWTHS)),
    "a.json": json.dumps(list(GROWTHS)),
    "a.xlsx": None,
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_holds_sequences(name, tmp_path):
    source, results = tmp_path / name, []
    source.write_text(FORMATS[name]) if FORMATS[name] else write_workbook(source)
    batch(source, results.append, workers=1)
    assert [result.get("message") for result in results] == [None] * len(GROWTHS)
    assert {result["input"]: float(result["growth"]["re"]) for result in results} == pytest.approx(GROWTHS)


def test_a_direction_may_begin_with_a_minus_sign(tmp_path, capsys):
    """Walks of 3n steps that end at −n number C(3n, n)."""
    walks, words = "1/(1-z*(x+1/x))", ["--direction", "-1,3", "--json"]
    (tmp_path / "a.txt").write_text(walks)
    for command in ([walks], ["batch", str(tmp_path / "a.txt")], ["sweep", walks]):
        assert main([*command, *words]) == 0
        result = json.loads(capsys.readouterr().out)
        assert float(result.get("rows", [result])[0]["growth"]["re"]) == pytest.approx(6.75)


def test_results_of_format_2_say_so_and_are_resumed(tmp_path):
    """n!·2^n, and the harmonic numbers, log n + γ + …"""
    functions = ["E.g.f.: 1/(1-2*x)", "log(1/(1-x))/(1-x)", "1/(1-x)"]
    for name in ("out.jsonl", "out.csv"):
        batch(functions, tmp_path / name, digits=5, workers=1)
        assert batch(functions[::-1], tmp_path / name, digits=5).resumed == 3
    results = [json.loads(line) for line in (tmp_path / "out.jsonl").read_text().splitlines()]
    assert [result["format"] for result in results] == [1, 2, 2]
    assert (Answer.from_dict(results[1]).log_power, Answer.from_dict(results[2]).factorial_power) == (1, 1)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["power"] for row in rows] == ["n^(0)", "log(n)^1 * n^(0)", "(n!)^(1) * n^(0)"]
    assert [float(row["constant"]) for row in rows] == [1, 1, 1]
