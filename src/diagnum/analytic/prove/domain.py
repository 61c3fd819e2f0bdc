"""Proofs that a graph is analytic on a closed polydisk, on the branch of the origin."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from flint import acb, arb

from ...algebra.functions import PI, minus, power, scaled
from ...algebra.graph import Node
from ...algebra.lattices import Congruences
from ...numbers.precision import working_precision
from ..symbolic.guards import Guard, guards_of, majorised_in
from ..symbolic.support import rotations_fixing
from ..values.at_point import AtPoint
from ..values.functions import OutsideDomain
from ..values.majorants import Majorant
from .cells import OutOfWork, holds_on_torus, winding
from .signs import Signs

CELL_BITS = 56


class Form(NamedTuple):
    """level = c·(1 - P) with c > 0 and P ≥ 0. Let P be analytic on a closed polydisk with the radii r.

    If level(r) > 0, the guard has a positive real part there. If level(r) = 0, it has one except at its zeros.
    These are r·exp(2πiθ) for the θ in `contact`, if that is known, and there it is the level times a positive unit.
    """

    level: Node
    contact: Congruences | None


class Domain:
    """What one graph needs in order to be analytic."""

    def __init__(self, dimension: int, *functions: Node) -> None:
        self.dimension = dimension
        self.guards, self.majorised = guards_of(*functions), majorised_in(*functions)
        self._signs = Signs()
        self._forms: dict[Node, Form | None] = {}

    def form(self, guard: Guard) -> Form | None:
        if guard.node not in self._forms:
            self._forms[guard.node] = self._form(guard.node)
        return self._forms[guard.node]

    def _form(self, level: Node) -> Form | None:
        if level.label == "cos" and self._signs.start(angle := level.children[0]) == 0 and self._signs.whole(angle):
            level = minus(power(PI, 2), scaled(power(angle, 2), 4))
        rest = self._signs.rest(level)
        if rest is None or rest.sign >= 0:
            return None
        contact = rotations_fixing(self.dimension, level)
        seen = Congruences.fixing(self.dimension, map(dict, rest.witnesses))
        return Form(level, None if any(map(seen.residue, contact.basis())) else contact)

    def has_majorants(self, radii: Sequence[arb]) -> bool:
        with working_precision(CELL_BITS):
            majorant = Majorant(radii)
            try:
                return all(majorant.disc(node).spread.is_finite() for node in self.majorised)
            except OutsideDomain:
                return False

    def is_plainly_clear(self, guard: Guard, radii: Sequence[arb]) -> bool:
        """Without cells, for a guard that is analytic inside the polydisk and continuous on its closure."""
        try:
            if form := self.form(guard):
                return AtPoint([acb(radius) for radius in radii], is_lenient=True).ball(form.level).real > 0
            return Majorant(radii).disc(guard.node).is_clear_of_zero
        except OutsideDomain:
            return False

    def is_clear(self, radii: Sequence[arb], but: Collection[Node] = (), extra: Sequence[Guard] = ()) -> bool:
        """Whether no guard has a zero on the closed polydisk, nor any branch a value on the cut.

        The caller vouches that those in `but` avoid the cut there, apart from zeros on the torus.
        """
        if not self.has_majorants(radii):
            return False
        guards = [*(guard for guard in self.guards if guard.node not in but), *extra]
        hard = [guard for guard in guards if not self.is_plainly_clear(guard, radii)]
        if any(map(self.form, hard)):
            return False
        with working_precision(CELL_BITS):
            try:
                return all((g.is_branch or winding(g, radii) == 0) and holds_on_torus(g, radii) for g in hard)
            except OutOfWork:
                return False
