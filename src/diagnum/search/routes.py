"""The routes to the contributing points of one diagonal, in order of cost."""

from __future__ import annotations

from functools import cached_property

from ..algebra.diagonal import Diagonal
from ..minimality.contributors import Contributors
from ..minimality.forms import PositiveForm, positive_form
from ..minimality.on_a_line import prove_symmetric, prove_univariate
from .positive import by_positivity
from .request import Request


class Routes:
    def __init__(self, diagonal: Diagonal, request: Request) -> None:
        self.diagonal, self.request = diagonal, request

    @cached_property
    def forms(self) -> list[PositiveForm | None]:
        return [positive_form(factor, self.diagonal.dimension) for factor in self.diagonal.factors]

    def by_positivity(self, careful: bool) -> Contributors | None:
        forms = [form for form in self.forms if form is not None]
        if len(forms) < len(self.forms) or not any(form.contact.solvable for form in forms):
            return None
        if not forms[0].contact.meet(*(form.contact for form in forms[1:])).is_finite:
            return None
        hints = self.request.hints.get(self.diagonal.names)
        return by_positivity(self.diagonal, forms, careful, hints[0] if hints else None)

    def in_lowest_terms(self) -> Contributors:
        """For irreducible factors whose exponents span the space, and a direction inside their cone."""
        if self.request.solver == "auto":
            if self.diagonal.dimension == 1:
                return prove_univariate(self.diagonal)
            found = self.by_positivity(careful=False) or self.by_positivity(careful=True)
            if found := found or prove_symmetric(self.diagonal):
                return found
        from .mixed import MixedSearch  # it imports NumPy

        return MixedSearch(self.diagonal, self.forms, self.request).run()

    def unexpanded(self) -> Contributors:
        if found := self.by_positivity(careful=True) or prove_symmetric(self.diagonal):
            return found
        from .unexpanded import by_assumption

        return by_assumption(self.diagonal, self.request.seed)
