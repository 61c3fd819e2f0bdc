import csv
import io
import json
import pickle
from fractions import Fraction

import pytest
from flint import arb, fmpq

import diagnum
from diagnum.cli.main import main
from diagnum.numbers.precision import working_precision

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
    assert main(["sweep", CROSSING, "--total", "6", "--plot", str(picture)]) == 0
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


def test_workers_and_a_cluster_give_the_same_table():
    from distributed import LocalCluster

    alone = diagnum.sweep(CROSSING, total=18)
    assert str(diagnum.sweep(CROSSING, total=18, workers=2)) == str(alone)
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert str(diagnum.sweep(CROSSING, total=18, scheduler=cluster.scheduler_address)) == str(alone)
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
        (["--plot", "no/such/folder.png"], "no folder"),
    ],
)
def test_bad_input(words, cause, capsys):
    assert main(["sweep", DELANNOY, *words]) == 2
    assert cause in capsys.readouterr().err
