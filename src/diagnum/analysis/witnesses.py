"""What the first method's provers can tell the second about a rational function."""

from __future__ import annotations

from functools import cached_property

from flint import arb, fmpq

from ..algebra.question import Question
from ..critical.prove.positivity import SignReader
from ..critical.routes import in_full
from ..differential.expand.witnesses import Witness
from ..errors import Refusal, attempted
from ..numbers.precision import working_precision
from ..series.parts import Request

_BITS = 128


class DomainWitness(Witness):
    def __init__(self, question: Question, request: Request) -> None:
        self.question, self.request = question, request

    def has_no_negative_terms(self) -> str | None:
        definite = SignReader().read(self.question.function)
        return "No coefficient of the function is negative." if definite and definite.sign > 0 else None

    @cached_property
    def _growth_bound(self) -> arb | None:
        if self.request.growth_bound:
            return arb(self.request.growth_bound)
        found = attempted(in_full, self.question, Request(seed=self.request.seed, is_thorough=False))
        if isinstance(found, Refusal):
            return arb(found.growth_bound) if found.growth_bound else None
        return found.growth() if found and not found.assumptions else None

    def analytic_within(self, radius: fmpq) -> str | None:
        with working_precision(_BITS):
            if self._growth_bound is None or not self._growth_bound * radius < 1:
                return None
        return "A polydisk without poles bounds the growth, and so rules out nearer singularities of the equation."
