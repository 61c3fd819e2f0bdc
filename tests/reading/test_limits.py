import io
import sys

import pytest

from diagnum.errors import InputError
from diagnum.limits import MAX_DIGITS, MAX_LENGTH, MAX_NESTING, MAX_TERMS
from diagnum.reading import read_problem
from diagnum.reading.settings import checked_digits, checked_terms
from diagnum.reading.sources import read_source
from diagnum.runtime.isolation import run_isolated

PAST_A_LIMIT = {
    "length": " " * MAX_LENGTH + "x",
    "symbols": "x+" * 400_000 + "x",
    "word": "x" * 900_000,
    "brackets": "(" * 20_000 + "x" + ")" * 20_000,
    "subscripts": "x" + "_{x" * 20_000,
    "fractions": r"x\over " * 5000 + "x",
    "indices": "Sum_{i=1..2}" * 5000 + "x",
    "variables": "Sum_{i=1..100000} x_i",
    "range": "Sum_{i=1..10^100} x",
    "nested ranges": "Sum_{i=1..1000} Sum_{j=1..1000} Sum_{k=1..1000} x",
    "range in a range's end": "Sum_{i=1..Sum_{j=1..999999} Sum_{k=1..999999} 1} x",
    "range in a subscript": "x_{Sum_{j=1..999999} Sum_{k=1..999999} 1}",
    "degree": "x^99999999999999",
    "degree of a power": "(x^1000000)^1000000",
    "tower": "9^(9^(9^9))*x",
    "digits": "9" * 900_000 + "x",
    "powers of ten": "1e9999+" * 100_000 + "x",
    "factorial": "(10^15)!*x",
    "binomial": "binomial(10^15, 10^7)*x",
    "many constants": "Sum_{k=1..100000} 2^900000 x^k",
    "a constant over a sum": "3^600000*Sum_{k=1..2000} x_k",
    "a growing denominator": "Sum_{k=1..100000} x/k^1000",
    "indices of a sequence": "a(n) = " + "*".join(["(Sum_{k=0..n} 1)"] * 30),
    "terms of a sequence": "Sum_{k=0..n} (2^k+3^k+5^k)^20",
    "slope": "[x^n] (1+x)^(10^9*n)",
    "values at the origin": "Sum_{k=1..1000} (1+1/(k^50+x))^1000",
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_in_little_memory(name):
    with pytest.raises(InputError, match="limit|too many"):  # noqa: RUF043
        run_isolated(read_problem, [PAST_A_LIMIT[name]], seconds=60, memory_bytes=300 << 20)


def test_a_pole_in_many_variables_is_refused_without_expanding():
    with pytest.raises(InputError, match="vanishes at the origin"):
        run_isolated(read_problem, ["1/(Sum_{i=1..10000} x_i)"], seconds=60, memory_bytes=300 << 20)


@pytest.mark.parametrize("level", ["1/(1-x*{})", r"\frac{{x}}{{1-{}}}"])
def test_the_deepest_nesting_allowed_is_read(level):
    text = "x"
    for _ in range(MAX_NESTING):
        text = level.format(text)
    assert read_problem(text).reading.count("/") == MAX_NESTING


def test_long_constants_are_exact():
    assert read_problem("1" + "0" * 5000 + "x").function is read_problem("10^5000 x").function


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_and_standard_input_in_any_unicode_encoding(encoding, tmp_path, monkeypatch):
    data = "1/(1 − α\r\n - y)\r\n".encode(encoding)
    (tmp_path / "f.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read_source(f"@{tmp_path}/f.txt") == read_source("-") == "1/(1 − α\n - y)\n"


def test_a_source_that_cannot_be_read_names_the_cause(tmp_path):
    (tmp_path / "legacy").write_bytes("x²".encode("cp1252"))
    (tmp_path / "long").write_bytes(b" " * (5 * MAX_LENGTH))
    for name, cause in [("legacy", "save it as UTF-8"), ("long", "limit"), ("absent", "No such file")]:
        with pytest.raises(InputError, match=cause):
            read_source(f"@{tmp_path}/{name}")


@pytest.mark.parametrize(("check", "most"), [(checked_digits, MAX_DIGITS), (checked_terms, MAX_TERMS)])
def test_numeric_options_are_whole_and_within_their_limits(check, most):
    assert (check(1), check(most)) == (1, most)
    for bad in (0, most + 1, 10**5000, 2.0, "2", True, None):
        with pytest.raises(InputError, match=f"whole number|between 1 and {most:,}"):
            check(bad)
