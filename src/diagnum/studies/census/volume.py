"""A proved bound on the number of critical points.

All d equations have their exponents in one polytope. So by Kouchnirenko's theorem they have at most its normalised
volume of isolated solutions in the torus, counted with multiplicity, and no others if they have that many.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat

from ...runtime.budget import checkpoint


def covering_volume(exponents: Sequence[Sequence[int]], cells: Sequence[Sequence[int]]) -> int | None:
    """The total normalised volume of the simplices, if integer arithmetic proves that they cover the exponents' hull.

    They do if each facet of each has another on its far side or no exponent beyond it: a segment through the inside
    of the hull can then never leave them.
    """
    lifted = [[1, *exponent] for exponent in exponents]
    sides: dict[tuple[int, ...], dict[bool, tuple[tuple[int, ...], int]]] = {}
    volume = 0
    for cell in {tuple(sorted(cell)) for cell in cells}:
        checkpoint("bounding the number of critical points")
        determinant = int(fmpz_mat([lifted[corner] for corner in cell]).det())
        if not determinant:
            return None
        volume += abs(determinant)
        for place in range(len(cell)):
            side = (determinant > 0) == (place % 2 == 0)
            sides.setdefault(cell[:place] + cell[place + 1 :], {})[side] = cell, place
    everything, supporting = fmpz_mat(lifted), set()
    for neighbours in sides.values():
        if len(neighbours) == 1:
            checkpoint("bounding the number of critical points")
            ((cell, place),) = neighbours.values()
            unit = fmpz_mat(len(cell), 1, [int(row == place) for row in range(len(cell))])
            form = fmpz_mat([lifted[corner] for corner in cell]).solve(unit).numer_denom()[0]
            if (key := tuple(map(int, form.entries()))) not in supporting and min((everything * form).entries()) < 0:
                return None
            supporting.add(key)
    return volume or None
