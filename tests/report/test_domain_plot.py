import numpy as np
import pytest

from diagnum.algebra.polynomials import expand
from diagnum.cli.main import main
from diagnum.reading import read_problem
from diagnum.report.domain_plot import boundary


@pytest.mark.parametrize(
    ("function", "radius_in_y"),
    [
        ("1/(1-x-y-x*y)", lambda r: (1 - r) / (1 + r)),
        ("1/(1+x-y)", lambda r: 1 - r),
        ("1/((1-x-y^2)*(1-2*x))", lambda r: np.sqrt(1 - r) * (r < 0.5)),
        ("1/((1-x-2*y)*(1-2*x-y))", lambda r: np.minimum((1 - r) / 2, 1 - 2 * r)),
    ],
)
def test_the_boundary_of_the_domain(function, radius_in_y):
    factors = [factor for factor, _ in expand(read_problem(function).function, 2).factors]
    radii = np.linspace(0.013, 0.97, 30)
    drawn = 10 ** boundary(factors, np.log10(radii), np.array([-0.3, -0.4]))
    assert drawn == pytest.approx(np.maximum(radius_in_y(radii), 0), abs=1e-9)


@pytest.mark.parametrize("function", ["1/((1-x-2*y)*(1-2*x-y))", "1/(1-10^400*x-y)", "1/(1-x*y)", "1+x*y"])
def test_the_command_draws_the_picture(function, tmp_path, capsys):
    assert main(["points", function, "--plot", str(tmp_path / "domain.svg")]) == 0
    assert "domain of convergence" in (tmp_path / "domain.svg").read_text(encoding="utf-8")
    assert capsys.readouterr().out.startswith("F(x, y)")


def test_only_two_variables_can_be_drawn(tmp_path, capsys):
    assert main(["points", "1/(1-x-y-z)", "--plot", str(tmp_path / "domain.png")]) == 2
    assert "two variables" in capsys.readouterr().err and not list(tmp_path.iterdir())
