import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from jobs import wait_until
from processes import ends_soon

from diagnum import InputError, batch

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


def test_only_the_same_questions_are_resumed(tmp_path):
    output = tmp_path / "out.jsonl"
    batch(FUNCTIONS, output)
    before = output.read_bytes()
    for functions, options in [(FUNCTIONS, {"digits": 20}), (FUNCTIONS[::-1], {}), (FUNCTIONS[:2], {})]:
        with pytest.raises(InputError, match="not the result of this batch"):
            batch(functions, output, **options)
    assert output.read_bytes() == before
    assert batch([*FUNCTIONS, "1/(1-3x)"], output).resumed == 4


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
