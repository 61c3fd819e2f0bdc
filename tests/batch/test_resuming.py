import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from jobs import wait_until
from processes import ends_soon

from diagnum import InputError, batch

STORED = Path(__file__).parent / "version_0_1"
FUNCTIONS = ["1/(1-x-y)", "1/(1-α", "1/(1-x-y)", "1/(1-2x)"]


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_a_file_cut_anywhere_is_completed(name, tmp_path):
    output = tmp_path / name
    batch(FUNCTIONS, output, workers=1)
    whole = output.read_bytes()
    ends = [at + 1 for at, byte in enumerate(whole) if byte == ord("\n")]
    for cut in (0, 20, ends[0], ends[0] + 3, ends[1] - 1, ends[2] + 50, len(whole)):
        output.write_bytes(whole[:cut])
        summary = batch(FUNCTIONS, output, workers=1)
        assert output.read_bytes() == whole
        assert (summary.proved, summary.errors) == (3, 1)
        assert summary.resumed == max(0, whole[:cut].count(b"\n") - name.endswith("csv"))


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
@pytest.mark.parametrize("content", ["my thesis\n", "no line end", "{", '{"format": 1, "status": "proved"}', "\n"])
def test_an_unrelated_file_is_left_alone(name, content, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match="left as it is"):
        batch(FUNCTIONS, tmp_path / name)
    assert (tmp_path / name).read_text() == content


def test_the_input_is_never_the_output(tmp_path):
    (tmp_path / "in.txt").write_text("1/(1-x)")
    with pytest.raises(InputError):
        batch(tmp_path / "in.txt", tmp_path / "in.txt")
    assert (tmp_path / "in.txt").read_text() == "1/(1-x)"


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_the_results_of_other_settings_or_another_batch_are_left_alone(name, tmp_path):
    output = tmp_path / name
    batch(FUNCTIONS, output)
    before = output.read_bytes()
    for functions, options in [(FUNCTIONS, {"digits": 20}), (FUNCTIONS, {"method": "points"}), (["1/(1-5x)"], {})]:
        with pytest.raises(InputError, match="not the result of this batch"):
            batch(functions, output, **options)
    assert output.read_bytes() == before


EDITS = {
    "added": ([*FUNCTIONS, "1/(1-3x)"], 4, 0),
    "commented": (["# paths", *FUNCTIONS[:2], "", *FUNCTIONS[2:]], 4, 0),
    "mended": (["1/(1-x-y)", "1/(1-α)", *FUNCTIONS[2:]], 3, 0),
    "reordered": (FUNCTIONS[::-1], 4, 0),
    "changed": (["1/(1-7x)", *FUNCTIONS[:3]], 3, 1),
}


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
@pytest.mark.parametrize("edit", EDITS)
def test_every_result_whose_line_is_unchanged_is_kept(name, edit, tmp_path):
    lines, resumed, set_aside = EDITS[edit]
    source, output, fresh = tmp_path / "in.txt", tmp_path / name, tmp_path / f"fresh-{name}"
    source.write_text("\n".join(FUNCTIONS), "utf-8")
    batch(source, output, workers=1)
    last = output.read_bytes().splitlines()[-1]
    source.write_text("\n".join(lines), "utf-8")
    summary = batch(source, output, workers=1)
    batch(source, fresh, workers=1)
    assert (summary.resumed, summary.set_aside, output.read_bytes()) == (resumed, set_aside, fresh.read_bytes())
    assert [file.read_bytes().splitlines()[-1] for file in tmp_path.glob("*.removed")] == [last] * set_aside
    assert len(list(tmp_path.iterdir())) == 3 + set_aside


def test_a_kill_as_the_file_is_put_in_order_loses_nothing(tmp_path):
    output, functions = tmp_path / "out.jsonl", ["1/(1-3x)", *FUNCTIONS[::-1]]
    batch(FUNCTIONS, output, workers=1)
    script = f"import os, diagnum; os.replace = lambda *_: os._exit(9); diagnum.batch({functions}, {str(output)!r})"
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 9
    assert batch(functions, output).resumed == 5
    assert [json.loads(line)["input"] for line in output.read_text().splitlines()] == functions
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_what_timed_out_is_tried_again_on_request(name, tmp_path):
    output = tmp_path / name
    batch(FUNCTIONS[:2], output, workers=1)
    assert batch(FUNCTIONS, output, workers=1, timeout=1e-9).refused == 2
    assert batch(FUNCTIONS, output, workers=1).refused == 2
    summary = batch(FUNCTIONS, output, workers=1, retry=True)
    batch(FUNCTIONS, fresh := tmp_path / f"fresh-{name}", workers=1)
    assert (summary.proved, summary.resumed, output.read_bytes()) == (3, 2, fresh.read_bytes())


@pytest.mark.parametrize("suffix", ["csv", "jsonl"])
@pytest.mark.parametrize("moved", [False, True])
def test_a_file_begun_by_version_0_1(suffix, moved, tmp_path):
    """That version wrote the stored results from the first four rows of functions.csv."""
    header, *rows = (STORED / "functions.csv").read_text().splitlines()
    source, output = tmp_path / "in.csv", tmp_path / f"out.{suffix}"
    source.write_text("\n".join([header, *(rows[::-1] if moved else rows)]))
    output.write_bytes(before := (STORED / f"results.{suffix}").read_bytes())
    summary = batch(source, output, workers=1)
    assert (summary.proved, summary.errors, summary.resumed, summary.set_aside) == (4, 1, 4, 0)
    lines = output.read_text("utf-8-sig").splitlines()
    results = list(csv.DictReader(lines) if suffix == "csv" else map(json.loads, lines))
    assert [result["id"] for result in results] == list("edcba" if moved else "abcde")
    assert [int(result["line"]) for result in results] == [2, 3, 4, 5, 6] and not any(None in each for each in results)
    assert moved or output.read_bytes().startswith(before)
    assert batch(source, output).resumed == 5


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_command_resumes_with_nothing_lost_or_doubled(ending, tmp_path):
    source, output = tmp_path / "in.txt", tmp_path / "out.jsonl"
    text = "".join(f"1/(1-{k}*x-y)\n" for k in range(1, 121))
    source.write_text(text)
    command = [sys.executable, "-m", "diagnum", "batch", "-", "--output", str(output), "--workers", "2"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as first:
        try:
            first.stdin.write(text[: text.index("1/(1-100*")])  # it cannot finish before it is killed
            first.stdin.flush()
            wait_until(lambda: output.exists() and output.read_bytes().count(b"\n") >= 30)
            with pytest.raises(InputError, match="another batch"):
                batch(source, output)
            children = Path(f"/proc/{first.pid}/task/{first.pid}/children")
            workers = children.read_text().split() if children.exists() else []
        finally:
            first.send_signal(ending)
        assert "Traceback" not in first.stderr.read()
    assert all(ends_soon(int(worker)) for worker in workers)
    assert 30 <= batch(source, output).resumed < 100
    results = [json.loads(line) for line in output.read_text().splitlines()]
    assert [float(result["growth"]["re"]) for result in results] == pytest.approx([4 * k for k in range(1, 121)])


def test_a_result_of_version_0_1_that_is_done_again_is_set_aside(tmp_path):
    """That version gave this key to the function on line 1 of a text file."""
    old = json.dumps({"format": 1, "key": "k8a9c658df5aa9508", "line": 1, "input": "1/(1-xyz)", "status": "proved"})
    (output := tmp_path / "out.jsonl").write_text(old + "\n")
    summary = batch(["1/(1-xyz)"], output, workers=1)
    assert (summary.proved, summary.resumed, summary.set_aside) == (1, 0, 1)
    assert (tmp_path / "out.jsonl.removed").read_text() == old + "\n"
    assert "growth" in json.loads(output.read_text())
