"""Sweeps of functions that are not rational, and rows with logarithms and factorials."""

import csv
import math

import pytest

import diagnum

HARMONIC = "log(1/(1-x))/(1-x)"  # H_n ~ log n
FACTORIALS = "E.g.f.: 1/(1-2*x)"  # n!·2^n


def test_a_function_that_is_not_rational():
    """With u = x + y it is 1/(2 − e^u), so f[an, bn] ~ C((a+b)n, an) / (2·(log 2)^((a+b)n + 1))."""
    for row in diagnum.sweep("1/(2-exp(x+y))", total=4, workers=2).rows:
        a, b = map(int, row.direction)
        assert float(row.growth) == pytest.approx(4**4 / (a**a * b**b * math.log(2) ** 4))
        assert float(row.constant) == pytest.approx(math.sqrt(4 / (2 * math.pi * a * b)) / (2 * math.log(2)))


@pytest.mark.parametrize(("function", "powers", "word"), [(HARMONIC, (1, 0), "log"), (FACTORIALS, (0, 1), "n!")])
def test_no_reader_of_format_1_finds_another_formula(function, powers, word, tmp_path):
    result = diagnum.sweep(function, [(1,)])
    (cells,) = csv.DictReader(str(result).splitlines())
    assert [cells[key] for key in ("growth", "unit_growth", "constant", "power")] == [""] * 4 and word in cells["note"]
    assert (int(cells["log_power"]), int(cells["factorial_power"]), float(cells["constant_2"])) == (*powers, 1)
    data = result.to_dict()
    assert data["format"] == data["rows"][0]["format"] == 2
    assert (data["rows"][0]["log_power"], int(data["rows"][0]["factorial_power"])) == powers
    for name in ("rows.csv", "rows.jsonl") * 2:
        (row,) = diagnum.sweep(function, [(1,)], output=tmp_path / name).rows
        assert (row.log_power, row.factorial_power, row.power) == (*powers, 0) and row.constant.contains(1)
    result.plot(tmp_path / "sweep.svg")
    assert word in (tmp_path / "sweep.svg").read_text("utf-8").partition("<!-- of ")[2][:40]


def test_a_sequence_has_no_directions():
    with pytest.raises(diagnum.InputError, match="no direction"):
        diagnum.sweep("a(n) = binomial(2*n,n)")
