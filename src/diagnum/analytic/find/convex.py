"""The positive critical point, by a barrier method: maximise a·u while every level stays positive."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from flint import acb, arb, arb_mat

from ...algebra.graph import Node
from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint
from ..values.at_point import AtPoint, gradient_of, hessian_of, jets_at
from ..values.functions import OutsideDomain

_STAGES = 8
_STRIDE = 12  # the factor by which the barrier weakens from stage to stage
_MOST_STEPS = 60
_MOST_TRIES = 3  # of one set of levels
_LONGEST_STEP = 8
_FARTHEST = 5000  # of the logarithms, for a direction with small entries


class Barrier:
    def __init__(self, levels: Sequence[Node], direction: Sequence[int]) -> None:
        self.levels = levels
        self.bits = 56 + 2 * (max(direction) // min(direction)).bit_length()
        with working_precision(self.bits):
            self.weights = [arb(entry) / min(direction) for entry in direction]

    def _values(self, logarithms: Sequence[arb]) -> list[arb] | None:
        """In the order of the guards, so that a level is not looked at beyond a singularity of its own."""
        at, values = AtPoint([acb(entry.exp().mid()) for entry in logarithms]), []
        try:
            for level in self.levels:
                values.append(at.ball(level).real)
                if not values[-1] > 0:
                    return None
        except OutsideDomain:
            return None
        return values

    def _step(self, logarithms: Sequence[arb], pull: arb) -> tuple[list[arb], arb]:
        """Newton's step, and its decrement."""
        size = len(logarithms)
        slope, curve = arb_mat(size, 1, [pull * weight for weight in self.weights]), arb_mat(size, size)
        for jet in jets_at(self.levels, [entry.exp().mid() for entry in logarithms], 2):
            column = arb_mat(size, 1, [(entry / jet.value).real for entry in gradient_of(jet, size)])
            bend = arb_mat([[(entry / jet.value).real for entry in row] for row in hessian_of(jet, size)])
            slope, curve = slope + column, curve + column * column.transpose() - bend
        for i in range(size):
            curve[i, i] += (pull * self.weights[i]).min(arb(1)) ** 2 / (1 << 24)
        step = curve.mid().solve(slope.mid(), nonstop=True, algorithm="approx").mid()
        return step.entries(), (slope.transpose() * step)[0, 0].mid()

    def _centre(self, logarithms: list[arb], values: list[arb], pull: arb) -> tuple[list[arb], list[arb]] | None:
        for _ in range(_MOST_STEPS):
            checkpoint("looking for the positive critical point")
            step, decrement = self._step(logarithms, pull)
            if not decrement > 0.01:
                return (logarithms, values) if decrement.is_finite() else None
            lengths = (abs(change) / (_LONGEST_STEP + abs(u)) for u, change in zip(logarithms, step, strict=True))
            scale = (1 / max(arb(1), *lengths)).mid()
            for _ in range(12):
                moved = [(u + scale * change).mid() for u, change in zip(logarithms, step, strict=True)]
                if found := self._values(moved):
                    gain = pull * scale * sum(w * change for w, change in zip(self.weights, step, strict=True))
                    if (
                        gain + sum((new / old).log() for new, old in zip(found, values, strict=True))
                        > scale * decrement / 8
                    ):
                        break
                scale /= 3
            else:
                return None
            logarithms, values = moved, found
            if max(abs(entry) for entry in logarithms) > _FARTHEST * max(self.weights):
                return None
        return None

    def guesses(self) -> Iterator[tuple[tuple[int, ...], list[arb]]]:
        """The levels that seem to vanish at the point, with its logarithms, ever more closely."""
        with working_precision(self.bits):
            starts = ([arb(-depth)] * len(self.weights) for depth in (1, 2, 4, 8, 16, 40, 100, 300, 1000, 4000))
            state = next(((start, values) for start in starts if (values := self._values(start))), None)
            pull = 1 / max(self.weights)
        tries: Counter[tuple[int, ...]] = Counter()
        for stage in range(_STAGES + (self.bits - 56) // 4):
            if state is None:
                return
            with working_precision(self.bits + 4 * stage):
                try:
                    before, state = state[1], self._centre(*state, pull)
                except OutsideDomain:
                    return
                pull *= _STRIDE
            active = tuple(j for j, old in enumerate(before) if state and stage and 5 * state[1][j] < old)
            if state and active and pull > _STRIDE and tries[active] < _MOST_TRIES:
                tries[active] += 1
                yield active, state[0]
