"""The search among all critical points: Newton's guesses, then the embedded tracker, then phcpy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from flint import acb

from ...algebra.derivatives import gradient
from ...algebra.diagonal import Diagonal
from ...algebra.polynomials import lattice_of
from ...algebra.tape import tape_of
from ...errors import Reason, Refusal
from ...numbers.growth import inverse_power, notes_on_a_rival
from ...numbers.linear import is_nonzero
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint, time_limit
from ...series.parts import Request
from ..certify.anchors import Anchor
from ..certify.krawczyk import certify
from ..prove.contributors import Contributors, Orbit
from ..prove.crossings import normals_point_outwards, not_simple
from ..prove.denominator import CriticalPoint, TorusProver, highest
from ..prove.forms import PositiveForm
from ..prove.on_a_line import prove_univariate
from ..prove.self_inversive import prove_self_inversive
from ..prove.torus import TorusCheck
from .assuming import assumed, descends
from .candidates import Candidate, Pool, on_one_torus
from .diagnosis import diagnose, singular_cause
from .effort import QUICK, THOROUGH
from .positive_point import prove_from, useful_symmetry

_BLURRED = 1e-4
_FEW_FAILURES = 2  # of proofs, after which each torus gets a closer look in floats first


class MixedSearch:
    def __init__(self, diagonal: Diagonal, forms: Sequence[PositiveForm | None], request: Request) -> None:
        self.diagonal, self.forms, self.request = diagonal, forms, request
        self.effort = THOROUGH if request.is_thorough or request.solver != "auto" else QUICK
        self.pool = Pool(diagonal, request.seed, self.effort)
        self.prover = TorusProver(diagonal, forms, self.effort.torus_work)
        self._outcomes: dict[tuple[Candidate, ...], tuple[list[CriticalPoint], TorusCheck]] = {}

    def run(self) -> Contributors:
        """Proved if it can be, conditional if points survive every look. Raises a Refusal otherwise."""
        if self.diagonal.dimension == 1:
            self.pool.ask(self.request.solver)
            numbers = range(len(self.diagonal.factors))
            roots = [[c.log_point[0] for c in self.pool.regular if c.active == (index,)] for index in numbers]
            return prove_univariate(self.diagonal, roots)
        for _ in self._rounds():
            for torus in self.pool.tori():
                if proved := self._attempt(torus):
                    return replace(proved, notes=proved.notes or self._rivals(torus[0], proved))
        if conditional := self._conditional():
            return conditional
        raise diagnose(self.pool, self.prover, self.effort)

    def _rounds(self) -> Iterator[None]:
        """Pauses after each source of candidates."""
        if self.request.solver != "auto":
            if len(self.diagonal.factors) == 1 and useful_symmetry(self.diagonal.factors[0], self.diagonal.direction):
                self.pool.ask_on_the_line(self.request.solver)
                yield
            self.pool.ask(self.request.solver)
            yield
            return
        if len(self.diagonal.factors) == 1 and (hints := self.request.hints.get(self.diagonal.names)):
            certified = filter(None, (certify(self.diagonal.factors, self.diagonal.direction, hint) for hint in hints))
            self.pool.add([Candidate((0,), tuple(map(complex, Anchor(c).logarithms()))) for c in certified])
            yield
        for solver in self.effort.solvers:
            if solver == "phcpy" and any(check.out_of_work for _, check in self._outcomes.values()):
                return  # no further point would bring a proof within reach
            try:
                with time_limit(self.effort.solver_seconds):
                    self.pool.ask(solver)
            except Refusal as refusal:
                checkpoint("finding critical points")
                if refusal.reason in (Reason.TOO_LARGE, Reason.OUT_OF_TIME):
                    yield
                    return
            yield

    def _attempt(self, torus: list[Candidate]) -> Contributors | None:
        if tuple(torus) in self._outcomes:
            return None
        if len(self._outcomes) >= _FEW_FAILURES and not self.pool.screen.survives_a_descent(torus[0].log_point):
            self._outcomes[tuple(torus)] = [], TorusCheck(False, has_zero_inside=True)
            return None
        forms = [form for form in self.forms if form is not None]
        if len(forms) == len(self.forms) and self.request.solver != "auto":
            for candidate in torus:
                if proved := prove_from(self.diagonal, forms, candidate.active, candidate.log_radii.tolist()):
                    return proved
        points = [point for candidate in torus if (point := self._certified(candidate))]
        if len(torus[0].active) == 1 and (proved := prove_self_inversive(self.prover, torus[0].active[0])):
            return proved
        outcome = self.prover.prove(points) if points else TorusCheck(False, has_zero_inside=True)
        if isinstance(outcome, Contributors):
            return outcome
        self._outcomes[tuple(torus)] = points, outcome
        return None

    def _certified(self, candidate: Candidate) -> CriticalPoint | None:
        factors = [self.diagonal.factors[index] for index in candidate.active]
        certificate = certify(factors, self.diagonal.direction, candidate.log_point)
        if certificate is None:
            self.pool.singular.append(candidate)
            return None
        anchor = Anchor(certificate)
        return CriticalPoint(candidate.active, anchor) if normals_point_outwards(anchor) else None

    def _rivals(self, chosen: Candidate, found: Contributors) -> tuple[str, ...]:
        near = [c for c in self.pool.regular if on_one_torus(c, chosen, 0.02) and not on_one_torus(c, chosen)]
        anchors = [point.anchor for candidate in near[:8] if (point := self._certified(candidate))]
        rates = [
            inverse_power(anchor.radii(), self.diagonal.direction) for anchor in [found.orbits[0].anchor, *anchors]
        ]
        return notes_on_a_rival(rates[0], rates[1:])

    def _conditional(self) -> Contributors | None:
        """The screen cannot order tori that nearly coincide, so their points are taken together and balls decide."""
        survivors = [
            (torus[0], *outcome)
            for torus in self.pool.tori()
            for outcome in [self._outcomes[tuple(torus)]]
            if not outcome[1].has_zero_inside
            and self.pool.screen.survives_a_search(torus[0].log_point, outcome[1].stuck)
        ]
        if not survivors:
            return None
        first, _, check = survivors[0]
        points = [point for _, certified, _ in survivors for point in certified]
        for point in points:
            self._require_simple(point)
        if singular_cause(self.pool, first) or not all(
            on_one_torus(first, other, _BLURRED) for other, _, _ in survivors
        ):
            return None
        if not all(descends(point.anchor, self.diagonal, point.active) for point in points):
            return None
        orbits, notes = highest([self._orbit(point) for point in points], self.diagonal)
        why = "The torus has too many dimensions to check" if check.out_of_work else "The check of the torus failed"
        if check.stuck and not check.out_of_work:
            why = "The denominator vanishes, or nearly so, at other points of the torus, perhaps along a curve"
        return assumed(orbits, why, notes)

    def _orbit(self, point: CriticalPoint) -> Orbit:
        angles = self.pool.reduced_angles(Candidate(point.active, tuple(map(complex, point.anchor.logarithms()))))
        lattice = lattice_of(*(self.pool.polynomials[index] for index in point.active))
        return Orbit(point.anchor, lattice, point.active, bool(np.abs(np.sin(angles)).max() > 1e-9))

    def _require_simple(self, point: CriticalPoint) -> None:
        with working_precision(1024):
            coordinates = [acb(entry) for entry in point.anchor.coordinates()]
            jets = [gradient(tape_of(factor), coordinates) for factor in self.diagonal.factors]
            normals = [slopes for value, slopes in jets if not is_nonzero(value)]
            if len(normals) > len(point.active):
                raise not_simple(normals, None)
