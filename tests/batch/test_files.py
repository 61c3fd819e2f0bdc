"""The growth rates are those of binomial coefficients: C(2n, n) grows as 4^n, and C(3n, n) as (27/4)^n."""

import csv
import datetime
import json
import sys

import openpyxl
import pytest
import sympy

from diagnum import Answer, InputError, batch, variables

ROWS = 'function,direction\n1/(1-x-y),\n1/(1-α-β),"2,1"\n'
FILES = {
    "plain.csv": ROWS.encode(),
    "marked.csv": ROWS.replace("\n", "\r\n").encode("utf-8-sig"),
    "mac.csv": ROWS.replace("\n", "\r").encode(),
    "excel.txt": "Function\tDirection\r\n1/(1-x-y)\t\r\n1/(1-α-β)\t2,1\r\n".encode("utf-16"),
    "german.csv": b"sep=;\nFunction;;\nMy paths, 2;;\n;;\n Name ; G.F. ;Dir\na;'-1/(x+y-1);\n;;\nb;=1/(1-x-y);2,1",
    "notes.csv": b'notes,function,direction,\n"two\nlines",1/(1-x-y)\n\n# aside\n,"1/(1-x\n-y)","x=2, y=1",,\n',
    "joined.csv": b'function,direction\n1/(1-x-y),\n\xef\xbb\xbffunction,direction\n1/(1-x-y),"2,1"\n',
    "column.csv": b'function\n1/(1-x[1,1]-y)\n"1/(1-27/16*x[1,2]-y)"\n',
    "list.txt": b"# paths\n\nF(x,y) = 1/(1-x-y)  # the first\n1/(1-27/16*x-y);\n",
    "lines.jsonl": b'"1/(1-x-y)"\n\n{"gf": "1/(1-x-y)", "direction": {"x": 2.0, "y": 1}, "digits": "20"},\n',
    "array.json": b'[{"function": "1/(1-x-y)"}, {"formula": "1/(1-x-y)", "direction": [2, 1], "method": "Points"}]',
    "pretty": b'[\n  "1/(1-x-y)",\n  {\n    "function": "1/(1-x-y)",\n    "direction": "2,1"\n  }\n]\n',
    "loose.json": b'// mine\n["1/(1-x-y)", {"id": ",]", "function": "1/(1-x-y)", "direction": [2, 1,],},\n]',
    "wrapped.json": b'{\n "functions": ["1/(1-x-y)", "\\\\frac{1}{1-27/16*x-y}"]\n}',
    "formula.csv": b"Formula\n1/(1-x-y)\n1/(1-27/16*x-y)\n",
    "both.csv": b"formula,function,direction\n4^n,1/(1-x-y),\n(27/4)^n,F(x,y) = 1/(1-x-y),(2,1)\n",
    "table.md": b"| function | direction |\n|---|:---:|\n| 1/(1-x-y) | |\n| 1/(1-x-y) | 2,1 |\n",
    "unnamed": b'{"function": "1/(1-x-y)"}\n{"function": "1/(1-x-y)", "direction": [2, 1]}',
}


def run(tmp_path, name, data, **options):
    (tmp_path / name).write_bytes(data)
    results = []
    batch(tmp_path / name, results.append, workers=1, **options)
    return results


def outcomes(results):
    return [float(result["growth"]["re"]) if "growth" in result else result["message"] for result in results]


@pytest.mark.parametrize("name", FILES)
def test_files_as_people_save_them(name, tmp_path):
    assert outcomes(run(tmp_path, name, FILES[name])) == pytest.approx([4, 6.75])


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("a.csv", b"1/(1-x-y),2,1", "more cells than the header"),
        ("a.csv", b'"1/(1-x-y),', "never closed"),
        ("a.csv", b',"2,1"', "no function"),
        ("a.csv", b"#NAME?,", "format its column as text"),
        ("a.csv", b"1/(1-x\xb2),", "encoding"),
        ("a.txt", b"1/(1-x", "never closed"),
        ("a.txt", b"f", None),
        ("a.txt", b"Lattice paths", "title"),
        ("a.txt", b"Set B", "title"),
        ("a.txt", b"A000984 (1+x)/(1-x-y)", "A000984"),
        *[("a.txt", f"{mark} (1+x)/(1-x-y)".encode(), "list") for mark in ("2.", "3)", "(4)", "(a)", "-", "–", "•")],
        ("a.txt", b"2.(1+x)/(1-x-y)", "list"),
        *[
            ("a.jsonl", rb'{"function": "%s"}' % text, "each backslash doubled")
            for text in (
                rb"\frac{x}{1-x}",
                rb"1/(1-\beta)",
                rb"1/(1-2\times x)",
                rb"1/(1-\theta)",
                rb"1/(1-\nu)",
                rb"\sum",
            )
        ],
        ("a.jsonl", b'{"function": "1/(1-x)", "method": "guess"}', "method"),
        ("a.txt", b"x+" * 2_000_000, "limit"),
        ("a.jsonl", b'{"function": ', "not valid JSON"),
        ("a.jsonl", b'{"function": "x", "direction": ' + b"[" * 100_000, "not valid JSON"),
        ("a.jsonl", b'{"function": 3}', "JSON string"),
        ("a.jsonl", b'{"function": "x", "directon": 2}', "call it direction"),
        ("a.jsonl", b'{"function": "x", "function": "y"}', "second time"),
        ("a.jsonl", b'{"function": "x", "digits": -1}', "digits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_line_costs_only_itself(name, line, cause, tmp_path):
    header = b"function,direction\n" * name.endswith("csv")
    good = b'"1/(1-x-y)"\n'
    first, bad, last = run(tmp_path, name, header + good + line + b"\n" + good)
    assert outcomes([first, last]) == pytest.approx([4, 4])
    assert bad["line"] == 2 + bool(header)
    assert cause is None or (bad["status"] == "error" and cause in bad["message"])


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.csv", b"id,series\na,1/(1-x)\n", "no header row"),
        ("a.csv", b"function,directon\n1/(1-x),2\n", "line 1, 'directon'"),
        ("a.json", b'\n[\n {"function": "x"}\n {"function": "y"}]', "not valid JSON on line 4"),
        ("a.json", rb'[{"function": "1/(1-\alpha)"}]', "each backslash doubled"),
        ("a.json", b"[]", "no function"),
        ("a.xlsx", b"PK\x03\x04...", "save it as CSV"),
        ("a.txt", b"\n# nothing\n", "no function"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(name, data, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        run(tmp_path, name, data)


def test_a_legacy_encoding_is_read_when_named(tmp_path):
    assert outcomes(run(tmp_path, "a.txt", "1/(1–x)²".encode("cp1252"), encoding="cp1252")) == [1]


def test_an_id_in_a_legacy_encoding_costs_only_a_warning(tmp_path):
    data = "id,function\nBéla,1/(1-2x)\n".encode("cp1252")
    (guessed,), (named,) = run(tmp_path, "a.csv", data), run(tmp_path, "a.csv", data, encoding="cp1252")
    assert outcomes([guessed, named]) == [2, 2] and guessed["id"] == named["id"] == "Béla"
    assert "cp1252" in guessed["warnings"][0] and not named["warnings"]


def test_python_objects_and_the_settings_of_the_batch():
    x, y = variables("x y")
    up, down = sympy.symbols("up down")
    results = []
    own = {"function": 1 / (1 - up - down), "direction": {up: 1, down: 1}, "id": 7, "note": ""}
    summary = batch([1 / (1 - x - y), own, None], results.append, direction=(2, 1), digits=40)
    assert outcomes(results[:2]) == pytest.approx([6.75, 4])
    assert (summary.proved, summary.errors, summary.ignored, results[1]["id"]) == (2, 1, ("note",), 7)
    assert Answer.from_dict(json.loads(json.dumps(results[0]))).digits == 40


def test_a_slow_line_is_refused_and_the_rest_go_on():
    results = []
    slow = {"function": "1/(1-w-x-y-z+27*w*x*y*z)", "digits": 100_000}  # many minutes of work
    batch([slow, "1/(1-x"], results.append, timeout=2)
    assert [result["reason"] for result in results] == ["out-of-time", "bad-input"]


def test_csv_results_hold_no_formula_and_no_line_break(tmp_path):
    batch([{"function": "-1/(x+y\n-1)", "id": "=1+1"}, "@x"], tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    good, bad = csv.DictReader(lines)
    assert len(lines) == 3
    assert (good["id"], good["input"], float(good["growth"]), bad["input"]) == ("'=1+1", "'-1/(x+y -1)", 4, "'@x")


def test_numbers_and_line_breaks_that_belong_to_the_function(tmp_path):
    assert outcomes(run(tmp_path, "a.txt", b"2.5/(1-x)\n2. * x/(1-3x)\n(2)/(1-x)\n-1/(2x-1)")) == [1, 3, 1, 2]
    assert outcomes(run(tmp_path, "a.jsonl", rb'"1/(1-x-\ny)"')) == [4]


def test_a_bare_number_that_counts_the_lines_earns_a_warning(tmp_path):
    results = run(tmp_path, "a.txt", b"1 1/(1-x)\n2 (1+x)/(1-x)\n7 (1+x)/(1-x)\n")
    assert ["numbered" in "".join(result.get("warnings", "")) for result in results] == [False, True, False]


def test_ids_are_copied_unchanged(tmp_path):
    ids = ["=A1", "=", "'90s", "==x", '="a"', "007", "#1"]
    table = "id,function\n" + "".join(f"{name},1/(1-x)\n" for name in ids)
    assert [result["id"] for result in run(tmp_path, "a.csv", table.encode())] == ids
    ids = [" a ", "", 0, 2**70, 1.5, True, [1, {"a": None}], "n" * 2000]
    array = json.dumps([{"id": name, "function": "1/(1-x)"} for name in ids]).encode()
    assert json.dumps([result["id"] for result in run(tmp_path, "a.json", array)]) == json.dumps(ids)


def test_a_workbook(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Paths")
    for row in (
        ["Lattice paths"],
        [],
        ["id", "function", "direction", "digits"],
        [7, "1/(1-x-y)", None, 20.0],
        ['a, "b"', "=1/(1-x\n-y)", "2,1"],
        ["made of cells", "=B4*2"],
        ["a time", "1/(1-x-y-z)", datetime.time(3, 2, 1)],
    ):
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    results = []
    assert batch(path, results.append, workers=1).ignored == ("sheet Sheet",)
    assert outcomes(results[:2]) == pytest.approx([4, 6.75]) and results[0]["digits"] == 20
    assert [(result["line"], result["id"]) for result in results[:2]] == [(4, "7"), (5, 'a, "b"')]
    assert [result["status"] for result in results[2:]] == ["error", "error"]
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"diagnum\[xlsx\]"):
        batch(path, print)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"direction": "a,b"}, "direction"),
        ({"direction": (0, 0)}, "all zeros"),
        ({"direction": "x=1,x=2"}, "twice"),
        ({"direction": "1,2,3", "variables": "x,y"}, "one entry for each"),
        ({"variables": "x,x"}, "x"),
        ({"method": "recurrence", "solver": "numpy"}, "no solver"),
        ({"solver": "phcpy"}, "not installed"),
        ({"output": "out.xlsx"}, "cannot be written as '.xlsx'"),
        ({"output": "out.tsv"}, "cannot be written as '.tsv'"),
    ],
)
def test_an_option_that_no_line_could_use_stops_the_batch(options, cause, tmp_path, monkeypatch):
    monkeypatch.setenv("DIAGNUM_PHCPY_PYTHON", str(tmp_path / "nothing"))
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        batch(["1/(1-x-y)"], **{"output": "out.csv"} | options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_the_summary_counts_warnings_of_this_run_and_of_earlier_ones(name, tmp_path):
    for resumed in (0, 2):
        summary = batch(["1/(1-x-x2)", "1/(1-x-y)"], tmp_path / name, workers=1)
        assert (summary.warnings, summary.resumed) == (1, resumed) and "1 with a warning" in str(summary)


def test_the_constant_and_the_power_in_csv(tmp_path):
    """C(2n, n) ~ 4^n/√(πn). The last is (n + 1) − (n + 2^(−n−1)), whose n cancels."""
    cancelling = "1/((1-x)^2*(1-y))-1/(2*(1-x)*(1-y)^2*(1-y/2))"
    batch(["-1/(1-x-y)", "1/(1-x+3*x^2)", cancelling], tmp_path / "out.csv", digits=8, workers=1)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    expected = [("-0.56418958", "n^(-1/2)"), ("", "n^(0)"), ("1", "n^(0)")]
    assert [(row["constant"], row["power"]) for row in rows] == expected


@pytest.mark.parametrize("separator", ["\t", "|"])
def test_an_unclosed_bracket_does_not_take_in_the_next_cell(separator, tmp_path):
    (result,) = run(tmp_path, "a.csv", "function;id\n1/(1-x-y;b)\n".replace(";", separator).encode())
    assert result["id"] == "b)" and "never closed" in result["message"]
