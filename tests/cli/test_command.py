import json
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from diagnum.cli.commands import SUBCOMMANDS
from diagnum.cli.main import main
from diagnum.cli.terminal import printable

DELANNOY = "1/(1-x-y-x*y)"
COMMAND = [sys.executable, "-m", "diagnum"]
# The main command, with its work replaced by one FLINT call that takes minutes. It first says who it is.
STUCK = """
import os, sys, flint
from diagnum.runtime.budget import checkpoint
from diagnum.cli.commands import asymptotics
from diagnum.cli.main import main

def run(options):
    checkpoint("fetching sheep")
    checkpoint("counting sheep", 0.5)
    with open(options.function, "w") as file:
        print(os.getpid(), file=file)
    flint.fmpz((2**521 - 1) * (2**607 - 1) + 2).factor()

asymptotics.run = run
sys.exit(main())
"""
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and sends signals")


@pytest.fixture
def command(capsys):
    return lambda *words: (main(words), *capsys.readouterr())


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_json_is_alone_on_standard_output(command):
    status, output, errors = command(DELANNOY, "--direction", "y=2,x=3", "--digits=40", "--json", "--timeout", "60")
    answer = json.loads(output)
    assert (status, errors, answer["direction"], answer["error_power"]) == (0, "", [3, 2], "-3/2")
    assert answer["growth"]["re"].startswith("71.1622005522649") and float(answer["growth"]["rad"]) < 1e-39


@pytest.mark.parametrize(
    "words", [["-1/(x+y-1)"], ["--digits", "20", "-1/(x+y-1)"], ["--", "-1/(x+y-1)"], ["-(x+y-1)^-1"], ["- 1/(x+y-1)"]]
)
def test_a_function_may_begin_with_a_minus_sign(command, words):
    status, output, _ = command("--json", *words)
    assert status == 0 and json.loads(output)["terms"][0]["coefficient"]["re"].startswith("0.56418958354775")


def test_the_function_from_a_file_or_standard_input(command, tmp_path):
    (tmp_path / "f.txt").write_text(f"# Delannoy\r\n{DELANNOY}  # A001850\r\n", encoding="utf-16")
    piped = subprocess.run([*COMMAND, "-", "--oeis"], input=DELANNOY, capture_output=True, text=True, timeout=60)
    assert command(f"@{tmp_path / 'f.txt'}", "--oeis")[1] == piped.stdout
    assert piped.stdout.startswith("a(n) ~ c * d^n * n^(-1/2), where d = 5.82842712474619...")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "required"),
        (["1/(1-x-"], ""),
        (["@no-such-file"], "cannot read"),
        ([DELANNOY, "--digits", "many"], "whole number"),
        ([DELANNOY, "--digits", "-3"], "between"),
        ([DELANNOY, "--digit", "3"], "did you mean --digits"),
        ([DELANNOY, "--direction", "-1,2"], "negative"),
        ([DELANNOY, "--timeout", "nan"], "seconds"),
        ([DELANNOY, "--json", "--latex"], "only one"),
        (["1/(1", "-", "x)"], "quotes"),
        (["point", DELANNOY], "diagnum points"),
        (["1/(1-x-", "--timeout", "30"], ""),
        (["\x1b[2J"], ""),
    ],
)
def test_bad_input(command, words, cause):
    status, output, errors = command(*words)
    assert (status, output) == (2, "") and errors.startswith("diagnum: ") and cause in errors and "\x1b" not in errors


@pytest.mark.parametrize("more", [[], ["--timeout", "60"]])
def test_a_refusal_prints_its_json_and_its_message(command, more):
    status, output, errors = command("limit", "1/(1-t*(u+v))", "--json", *more)
    refusal = json.loads(output)
    assert (status, refusal["status"], refusal["reason"]) == (3, "refused", "degenerate-hessian")
    assert refusal["message"] in errors
    assert command("limit", "1/(1-t*(u+v))", *more)[:2] == (3, "")


@pytest.mark.parametrize("words", [[], *([name] for name in SUBCOMMANDS)])
def test_help(words, capsys):
    with pytest.raises(SystemExit) as ending:
        main([*words, "--help"])
    assert ending.value.code == 0 and capsys.readouterr().out.startswith(" ".join(["usage: diagnum", *words]))


@pytest.mark.parametrize(("words", "start"), [("help", "[-h]"), ("help sweep", "sweep"), ("batch help", "batch")])
def test_the_word_help(words, start, capsys):
    with pytest.raises(SystemExit):
        main(words.split())
    assert capsys.readouterr().out.startswith(f"usage: diagnum {start}")


def test_a_fault_of_our_own_is_no_traceback(command, monkeypatch):
    monkeypatch.delenv("DIAGNUM_TRACEBACK", raising=False)
    monkeypatch.setattr("diagnum.cli.commands.asymptotics.run", lambda options: [][0])
    status, _, errors = command(DELANNOY)
    assert status == 1 and "internal error (IndexError" in errors


@pytest.mark.parametrize("words", [["1/(1-α-β)"], ["--help"]])
def test_a_terminal_that_knows_only_ascii(words):
    run = subprocess.run(
        [*COMMAND, *words], capture_output=True, timeout=60, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (run.returncode, run.stderr) == (0, b"") and b"\\" not in run.stdout
    assert b"F(alpha, beta)" in run.stdout or b"usage" in run.stdout


def test_only_what_an_encoding_lacks_is_spelled_out():
    assert printable("ρ ± b₀ → ∞\x1b", "latin-1") == "rho ± b0 -> infinity\\x1b"


@needs_linux
def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, DELANNOY], stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@needs_linux
def test_the_timeout_ends_a_long_flint_call(tmp_path):
    words = [sys.executable, "-c", STUCK, tmp_path / "pid", "--timeout", "1", "--json"]
    run = subprocess.run(words, capture_output=True, timeout=30)
    assert (run.returncode, json.loads(run.stdout)["reason"]) == (3, "out-of-time")
    assert is_gone(int((tmp_path / "pid").read_text())) and b"\r" not in run.stderr


@needs_linux
@pytest.mark.parametrize("more", [[], ["--timeout", "600"]])
def test_ctrl_c_ends_a_long_flint_call_and_its_worker(tmp_path, more):
    note = tmp_path / "pid"
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n" + STUCK
    with subprocess.Popen([sys.executable, "-c", script, note, *more], stderr=subprocess.PIPE) as process:
        try:
            wait_for(lambda: note.exists() and note.read_text().endswith("\n"))
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=20)[1], process.returncode) == (b"", -signal.SIGINT)
        finally:
            process.kill()
    wait_for(lambda: is_gone(int(note.read_text())))


@needs_linux
def test_progress_shows_on_a_terminal_and_is_cleared(tmp_path):
    screen, terminal = os.openpty()
    words = [sys.executable, "-c", STUCK, tmp_path / "pid", "--timeout", "3"]
    assert subprocess.run(words, stderr=terminal, timeout=30, env=os.environ | {"TERM": "xterm"}).returncode == 3
    shown = b""
    while b"refused" not in shown:
        shown += os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"counting sheep 50%" in shown and b"\r\x1b[Kdiagnum: refused" in shown


@needs_linux
@pytest.mark.parametrize("start", ["", "import os; del os.fork"])
def test_progress_goes_on_during_one_long_flint_call(start, tmp_path):
    screen, terminal = os.openpty()
    words = [sys.executable, "-c", start + STUCK, tmp_path / "pid"]
    shown = b""
    with subprocess.Popen(words, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        try:
            while b"2 s: counting sheep 50%" not in shown:
                assert select.select([screen], [], [], 30)[0]
                shown += os.read(screen, 1 << 16)
        finally:
            process.kill()
    with pytest.raises(OSError):  # the terminal is let go: what drew the line has ended too
        for _ in range(100):
            os.read(screen, 1 << 16)
    os.close(screen)
