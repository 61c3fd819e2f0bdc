"""The order of an operator may be far below the size of the basis that it is found in."""

from flint import fmpz_poly

from diagnum.differential.effort import Effort
from diagnum.differential.find.dependence import guess_dependence
from diagnum.differential.prove.certificates import system_of_sum


def test_the_work_is_not_judged_by_the_size_of_the_basis():
    geometric = (fmpz_poly([0, -1]), fmpz_poly([1, -1]))
    system, effort = system_of_sum([geometric] * 200), Effort(0.02)
    operator = guess_dependence(system.rows(effort), effort)
    assert len(operator) == 2 and operator[0] * geometric[1] == operator[1] * geometric[0]
