"""Approximate critical points from the solvers, on each factor and on each crossing of factors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice

import numpy as np

from ...algebra.diagonal import Diagonal
from ...algebra.lattices import sparse
from ...algebra.polynomials import lattice_of, ring
from ...errors import Reason, Refusal
from .effort import THOROUGH, Effort
from .screening import Screen
from .solvers.ideals import cayley_polynomial
from .solvers.propose import propose

_MOST_SUBSETS = 300
SAME_TORUS = 1e-9


@dataclass(frozen=True)
class Candidate:
    active: tuple[int, ...]
    log_point: tuple[complex, ...]

    @cached_property
    def log_radii(self) -> np.ndarray:
        return np.real(self.log_point)


class Pool:
    """All that the solvers have reported so far."""

    def __init__(self, diagonal: Diagonal, seed: int, effort: Effort = THOROUGH) -> None:
        assert diagonal.polynomials is not None
        self.effort = effort
        self.polynomials, self.direction, self.seed = diagonal.polynomials, diagonal.direction, seed
        self.screen = Screen(self.polynomials, seed)
        self.regular: list[Candidate] = []
        self.minimal: list[Candidate] = []  # those that pass the screen, one from each orbit
        self._minimal_points = np.empty((0, len(self.direction)), complex)  # the same, a row each
        self.singular: list[Candidate] = []
        self.infinite: set[tuple[int, ...]] = set()  # strata with infinitely many critical points
        self.finite: set[tuple[int, ...]] = set()
        self._exhausted: set[tuple[int, ...]] = set()  # strata with as many points as their volume allows
        self._bases: dict[tuple[int, ...], np.ndarray] = {}  # of each stratum's lattice
        self.searched_fully = False

    def _strata(self) -> Iterator[tuple[int, ...]]:
        numbers = range(len(self.polynomials))
        sizes = range(1, min(len(numbers), len(self.direction)) + 1)
        subsets = islice((subset for size in sizes for subset in combinations(numbers, size)), _MOST_SUBSETS)
        lattices = [lattice_of(polynomial) for polynomial in self.polynomials]

        def may_be_critical(subset: tuple[int, ...]) -> bool:
            first, *others = (lattices[index] for index in subset)
            return first.meet(*others).coordinates(sparse(self.direction)) is not None

        return islice(filter(may_be_critical, subsets), self.effort.most_strata)

    def ask(self, solver: str) -> None:
        """Raises the solver's Refusal if it fails. What it found before that is kept."""
        dimension = len(self.direction)
        for active in self._strata():
            if active in self._exhausted:
                continue
            polynomial = cayley_polynomial([self.polynomials[index] for index in active])
            try:
                direction = [*self.direction, *[0] * (len(active) - 1)]
                found = propose(polynomial, direction, solver, self.seed, self.effort.most_paths)
            except Refusal as refusal:
                if refusal.reason is not Reason.INFINITELY_MANY:
                    raise
                self.infinite.add(active)
                continue
            if found.volume is not None and len(found.points) >= found.volume:
                self._exhausted.add(active)
            if found.dimension is not None:
                (self.infinite if found.dimension > 0 else self.finite).add(active)
            self.add([Candidate(active, point[:dimension]) for point in found.points])
            self.singular += [Candidate(active, point[:dimension]) for point in found.singular]
        self.searched_fully |= solver != "newton"

    def ask_on_the_line(self, solver: str) -> None:
        """For one symmetric factor on the main diagonal, each root of J(t, …, t) is a critical point."""
        line = ring(1)
        polynomial = self.polynomials[0].compose(*[line.gen(0)] * len(self.direction), ctx=line)
        if not polynomial.is_constant():
            found = propose(polynomial, [1], solver, self.seed)
            self.add([Candidate((0,), point * len(self.direction)) for point in found.points])

    def add(self, candidates: Sequence[Candidate]) -> None:
        if not candidates:
            return
        self.regular += candidates
        blocked = self.screen.has_zero_towards(np.array([candidate.log_point for candidate in candidates]))
        for candidate, is_blocked in zip(candidates, blocked, strict=True):
            if not is_blocked and not self._is_known(candidate) and self.screen.looks_minimal(candidate.log_point):
                self.minimal.append(candidate)
                self._minimal_points = np.vstack([self._minimal_points, candidate.log_point])

    def _basis(self, active: tuple[int, ...]) -> np.ndarray:
        if active not in self._bases:
            rows = lattice_of(*(self.polynomials[index] for index in active)).basis()
            self._bases[active] = np.array([[row.get(i, 0) for i in range(len(self.direction))] for row in rows], float)
        return self._bases[active]

    def reduced_angles(self, candidate: Candidate) -> np.ndarray:
        """They are the same for two points when a rotation of the stratum's lattice takes one to the other."""
        return self._basis(candidate.active) @ np.imag(candidate.log_point)

    def _is_known(self, candidate: Candidate) -> bool:
        near = _on_its_torus(self._minimal_points.real, candidate)
        old, new = self._minimal_points.imag[near] @ self._basis(candidate.active).T, self.reduced_angles(candidate)
        gaps = np.minimum(*(np.abs(np.sin((old - sign * new) / 2)).max(axis=1) for sign in (1, -1)))
        index = next((i for i in near[gaps < 1e-7] if self.minimal[i].active == candidate.active), None)
        if index is not None and np.abs(np.sin(np.imag(candidate.log_point))).max() < 1e-9:
            self.minimal[index] = candidate  # a real point is the better representative
        return index is not None

    def tori(self) -> list[list[Candidate]]:
        """The candidates that look minimal, grouped by torus, the smallest growth first."""
        groups: list[list[Candidate]] = []
        firsts = np.empty((len(self.minimal), len(self.direction)))  # the radii of each group's first
        for candidate in sorted(self.minimal, key=lambda c: -float(c.log_radii @ np.array(self.direction, float))):
            if len(same := _on_its_torus(firsts[: len(groups)], candidate)):
                groups[same[0]].append(candidate)
            else:
                firsts[len(groups)] = candidate.log_radii
                groups.append([candidate])
        return groups


def _on_its_torus(log_radii: np.ndarray, candidate: Candidate) -> np.ndarray:
    """The numbers of those rows. There may be thousands, so the first coordinate sifts them."""
    rows = np.flatnonzero(np.abs(log_radii[:, 0] - candidate.log_radii[0]) < SAME_TORUS)
    return rows[np.abs(log_radii[rows] - candidate.log_radii).max(axis=1) < SAME_TORUS]


def on_one_torus(left: Candidate, right: Candidate, tolerance: float = SAME_TORUS) -> bool:
    return bool(np.abs(left.log_radii - right.log_radii).max() < tolerance)
