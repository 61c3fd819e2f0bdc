"""The growth rates are those of binomial coefficients: C(2n, n) grows as 4^n, and C(3n, n) as (27/4)^n."""

import csv
import json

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
        ("a.json", b'[\n {"function": "x"}\n]', "one JSON document"),
        ("a.xlsx", b"PK\x03\x04...", "save it as CSV"),
        ("a.txt", b"\n# nothing\n", "no function"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(name, data, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        run(tmp_path, name, data)


def test_a_legacy_encoding_is_read_when_named(tmp_path):
    assert outcomes(run(tmp_path, "a.txt", "1/(1–x)²".encode("cp1252"), encoding="cp1252")) == [1]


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
    batch([{"function": "1/(1-x-y-x*y)", "digits": 1000, "terms": 200}, "1/(1-x"], results.append, timeout=0.3)
    assert [result["reason"] for result in results] == ["out-of-time", "bad-input"]


def test_csv_results_hold_no_formula_and_no_line_break(tmp_path):
    batch([{"function": "-1/(x+y\n-1)", "id": "=1+1"}, "@x"], tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    good, bad = csv.DictReader(lines)
    assert len(lines) == 3
    assert (good["id"], good["input"], float(good["growth"]), bad["input"]) == ("'=1+1", "'-1/(x+y -1)", 4, "'@x")
