import numpy as np
import pytest

from diagnum.algebra.polynomials import expand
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
