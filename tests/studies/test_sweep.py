import csv
import io
import json
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
from flint import arb, fmpq, fmpz

import diagnum
from diagnum.analysis import pipeline
from diagnum.cli.main import main
from diagnum.numbers.precision import working_precision
from diagnum.studies.sweeps import following

DELANNOY = "1/(1-x-y-x*y)"
CROSSING = "1/((1-x-2*y)*(1-2*x-y))"  # the cone of its crossing runs from (1, 2) to (2, 1)


def entries(row):
    return [arb(fmpq(entry.numerator, entry.denominator)) for entry in row.direction]


@pytest.mark.parametrize(
    ("which", "rows"),
    [
        ({}, 19),
        ({"start": (1, 9), "stop": "x=9,y=1"}, 9),
        ({"start": "0.1,0.9", "stop": "2/3,1/3", "count": 7}, 7),
        ({"directions": [(1, 10**6), (10**6, 1), (3, 2)]}, 3),
    ],
)
def test_the_papers_lattice_paths(which, rows):
    """With the coordinates of its critical point swapped back."""
    result = diagnum.sweep(DELANNOY, digits=30, **which)
    assert len(result.rows) == rows
    for row in result.rows:
        with working_precision(300):
            a, b = entries(row)
            length = (a * a + b * b).sqrt()
            growth = ((length - b) / a) ** -a * ((length - a) / b) ** -b
            constant = (a * b / (length * (a + b - length) ** 2 * 2 * arb.pi())).sqrt()
            expected = [growth, growth ** (1 / (a + b)), constant]
        assert (row.status, row.power) == ("proved", Fraction(-1, 2))
        for ball, value in zip([row.growth, row.unit_growth, row.constant], expected, strict=True):
            assert ball.overlaps(value) and ball.rel_accuracy_bits() > 99


def test_the_papers_ternary_words():
    result = diagnum.sweep("1/(1-x-y-z)", total=9)
    assert len({row.direction for row in result.rows}) == len(result.rows) == 28
    for row in result.rows:
        with working_precision(200):
            a, b, c = entries(row)
            assert row.growth.overlaps(9**9 / (a**a * b**b * c**c))
            assert row.constant.overlaps((9 / (a * b * c)).sqrt() / (2 * arb.pi())) and row.power == -1


def test_continuing_gives_what_a_fresh_start_gives_across_a_change_of_regime():
    result = diagnum.sweep(CROSSING, total=11)
    assert {row.power for row in result.rows} == {0, Fraction(-1, 2)}
    for row in result.rows:
        assert row.constant.overlaps(diagnum.asymptotics(CROSSING, row.direction).terms[0].coefficient.real)


def test_a_refused_direction_costs_only_its_row(capsys, tmp_path):
    picture = tmp_path / "sweep.svg"
    assert main(["sweep", CROSSING, "--total", "6", "--method", "points", "--plot", str(picture)]) == 0
    output, errors = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(output)))
    assert [row["status"] for row in rows] == ["proved", "refused", "proved", "refused", "proved"]
    assert (rows[1]["reason"], rows[1]["growth"], rows[0]["power"]) == ("cone-boundary", "", "-0.5")
    assert float(rows[2]["unit_growth"]) == pytest.approx(3) and "F(x, y) =" in errors
    assert "refused" in picture.read_text(encoding="utf-8")


def test_a_row_without_one_constant_has_its_formula():
    oscillating, periodic = (diagnum.sweep(f, [(1, 1)]).rows[0] for f in ("1/(1-x-y+3*x*y)", "1/(1-x^2-y^2)"))
    assert oscillating.constant is None and "cos(" in oscillating.note
    assert "n == 0 (mod 2)" in periodic.note


def test_a_row_that_runs_out_of_time():
    assert [row.reason for row in diagnum.sweep(DELANNOY, total=3, row_timeout=1e-9).rows] == ["out-of-time"] * 2


def test_a_row_is_stopped_within_a_long_step(monkeypatch):
    def investigate(problem, *args, **options):
        if problem.direction == (2, 2):
            (fmpz(2) ** 4001 - 1).factor()
        return pipeline.investigate(problem, *args, **options)

    monkeypatch.setattr(following, "investigate", investigate)
    assert [row.reason for row in diagnum.sweep(DELANNOY, total=4, row_timeout=2).rows] == [None, "out-of-time", None]


def test_an_exact_zero_does_not_lead():
    """The coefficient is (n + 1) − (n + 2^(−n−1))."""
    (row,) = diagnum.sweep("1/((1-x)^2*(1-y))-1/(2*(1-x)*(1-y)^2*(1-y/2))", [(1, 1)]).rows
    assert row.power == 0 and row.constant.contains(1)


@pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])
def test_a_stopped_sweep_keeps_its_rows_and_resumes(name, tmp_path, monkeypatch):
    whole, done = diagnum.sweep(CROSSING, total=6, method="points", output=tmp_path / f"whole-{name}"), []

    def investigate(problem, *args, **options):
        done.append(problem.direction[0])
        if done == [1, 2, 3, 4]:
            raise KeyboardInterrupt
        return pipeline.investigate(problem, *args, **options)

    monkeypatch.setattr(following, "investigate", investigate)
    with pytest.raises(KeyboardInterrupt):
        diagnum.sweep(CROSSING, total=6, method="points", output=tmp_path / name)
    resumed = diagnum.sweep(CROSSING, total=6, method="points", output=tmp_path / name)
    assert done == [1, 2, 3, 4, 4, 5]
    assert (tmp_path / name).read_bytes().count(b"\n") == 5 + name.endswith("csv")
    for row, again in zip(whole.rows, resumed.rows, strict=True):
        assert (row.status, row.power, row.reason, row.note) == (again.status, again.power, again.reason, again.note)
        assert row.reason or (again.constant.overlaps(row.constant) and again.constant.rel_accuracy_bits() > 40)
    with pytest.raises(diagnum.InputError, match="left as it is"):
        diagnum.sweep(DELANNOY, total=6, method="points", output=tmp_path / name)


def test_rows_that_timed_out_are_tried_again_on_request(tmp_path, capsys):
    words = ["sweep", DELANNOY, "--total", "3", "--output", str(output := tmp_path / "rows.csv")]
    for more, status in [(["--row-timeout", "1e-9"], "refused"), ([], "refused"), (["--retry"], "proved")]:
        assert main([*words, *more]) == 0
        assert [row["status"] for row in csv.DictReader(output.read_text("utf-8-sig").splitlines())] == [status] * 2
    assert capsys.readouterr().out == ""


def test_a_plot_that_cannot_be_written_costs_neither_the_old_file_nor_the_rows(tmp_path):
    (picture := tmp_path / "sweep.png").write_bytes(b"the old plot")
    script = (
        "import resource, sys, matplotlib.figure; from diagnum.cli.main import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); sys.exit(main())"
    )
    words = [sys.executable, "-B", "-c", script, "sweep", DELANNOY, "--total", "3", "--plot", picture]
    ended = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stdout.count("proved")) == (2, 2) and "cannot write the plot" in ended.stderr
    assert picture.read_bytes() == b"the old plot" and list(tmp_path.iterdir()) == [picture]


def test_workers_and_a_cluster_give_the_same_table():
    from distributed import LocalCluster

    alone = diagnum.sweep(CROSSING, total=18, method="points")
    assert str(diagnum.sweep(CROSSING, total=18, method="points", workers=2)) == str(alone)
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert str(diagnum.sweep(CROSSING, total=18, method="points", scheduler=cluster.scheduler_address)) == str(
            alone
        )
    assert json.dumps(pickle.loads(pickle.dumps(alone)).to_dict()) == json.dumps(alone.to_dict())


@pytest.mark.parametrize(
    ("function", "which"),
    [("1/(1-x-y-z)", {"total": 6}), ("1/(1-w-x-y-z)", {"total": 5}), ("1/(1-10^400*x-y)", {"total": 4})],
)
def test_plots(function, which, tmp_path):
    diagnum.sweep(function, **which).plot(tmp_path / "sweep.png")
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--from", "1,2"], "both of its ends"),
        (["--total", "1"], "between"),
        (["--total", "999999"], "too large"),
        (["--total", "5", "--direction", "1,1"], "one way"),
        (["--direction", "1,1", "--direction", "1,2,3"], "direction 2"),
        (["--plot", "sweep.txt"], ".png"),
        (["--output", "sweep.xlsx"], ".csv or .jsonl"),
        (["--method", "recurrence", "--solver", "numpy"], "no solver"),
        (["--plot", "no/such/folder.png"], "no folder"),
    ],
)
def test_bad_input(words, cause, capsys):
    assert main(["sweep", DELANNOY, *words]) == 2
    assert cause in capsys.readouterr().err
