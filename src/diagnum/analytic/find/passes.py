"""The lowest closed path round the origin for the integrand of large powers, on a grid, and the saddles on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from flint import acb, arb

from ..prove.contour import Powers
from ..prove.domain import Domain
from ..symbolic.guards import Guard
from .candidates import circle
from .floats import OnArrays, are_clear

_COLUMNS = 192
_ROWS = 65
_BLOCK = 8  # rows that are evaluated together: the inner ones need fewer terms of an infinite sum
_CLIMB = 3  # rows for each column
_MOST_TERMS = 320
_H = 1e-4


class Landscape:
    """Heights are those of `Powers` over a + b. The path has one logarithm of x for each column of the grid."""

    def __init__(self, powers: Powers, domain: Domain, poles: Sequence[Guard] = (), fineness: int = 1) -> None:
        self.powers, self.domain = powers, domain
        self.fineness, self.columns = fineness, _COLUMNS * fineness
        self.guards = [guard for guard in domain.guards if guard not in (powers.guard, *poles)] + powers.conditions
        self.share = powers.b / (powers.a + powers.b)
        self.path = np.zeros(0, dtype=complex)
        self.rivals: list[float] = []  # the logarithms of the growth of lower saddles, over that of the highest

    def base(self, w: np.ndarray) -> np.ndarray:
        return OnArrays([w] * 2, _MOST_TERMS).array(self.powers.base)

    def heights(self, w: np.ndarray) -> np.ndarray:
        return self.share * np.log(abs(self.base(w))) - (1 - self.share) * w.real

    def _grid(self, scales: np.ndarray, columns: int) -> np.ndarray:
        """The rows up to the first whose disc is not clear."""
        rows = [np.zeros((0, columns))]
        for start in range(0, len(scales), _BLOCK):
            block = scales[start : start + _BLOCK]
            while len(block) and not self.domain.has_majorants([arb(block[-1] + 0.02).exp()] * 2):
                block = block[:-1]
            at = OnArrays([block[:, None] + circle(columns)] * 2, _MOST_TERMS)
            heights = self.share * np.log(abs(at.array(self.powers.base))) - (1 - self.share) * block[:, None]
            clear = are_clear(self.guards, at) & (heights < np.inf).all(axis=1)
            rows.append(heights[: len(block) if clear.all() else np.argmin(clear)])
            if len(rows[-1]) < _BLOCK:
                break
        return np.concatenate(rows)

    def _best_circle(self) -> float | None:
        scales = np.arange(-24.0, 24.0)
        for stage in range(3):
            tops = self._grid(scales, 48).max(axis=1)
            if not len(tops) or ((best := int(np.argmin(tops))) in (0, len(scales) - 1) and not stage):
                return None
            centre, scales = scales[best], scales[best] + (scales[1] - scales[0]) * np.linspace(-1, 1, 9)
        return float(centre)

    def search(self) -> bool:
        """A path that keeps as low as it can everywhere, and above all where it is highest."""
        if (centre := self._best_circle()) is None:
            return False
        scales = centre + np.linspace(-1, 1, (_ROWS - 1) * self.fineness + 1) * 0.8
        heights = self._grid(scales, self.columns)
        if not len(heights):
            return False
        tops = heights.max(axis=1)
        offsets = scales[: len(tops), None] - centre
        strays = np.maximum(-0.05 * offsets, offsets * (50 if self.domain.majorised else 0.05))  # long sums are slow
        costs = np.exp(np.clip((heights - tops.min()) * 60 * self.fineness**2, -30, 300)) + strays
        total, steps, rows = costs[:, 0], [], np.arange(len(costs))
        moves = np.clip(rows + np.arange(-_CLIMB, _CLIMB + 1)[:, None], 0, len(costs) - 1)
        for column in range(1, 2 * self.columns):  # twice round, so that the middle turn nearly closes
            steps.append(source := moves[total[moves].argmin(axis=0), rows])
            total = total[source] + costs[:, column % self.columns]
        track = [int(total.argmin())]
        for source in reversed(steps):
            track.append(source[track[-1]])
        half = self.columns // 2
        self.path = scales[np.roll(track[::-1][half : 3 * half], half)] + circle(self.columns)
        return True

    def _derivatives(self, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        behind, centre, ahead = self.base(w + _H * np.arange(-1, 2)[:, None])
        slope = (ahead - behind) / (2 * _H * centre)
        return self.share * (slope + 1) - 1, self.share * ((ahead + behind - 2 * centre) / (_H**2 * centre) - slope**2)

    def summits(self) -> list[np.ndarray]:
        """The highest saddles near the path's peaks."""
        heights = self.heights(self.path)
        peaks = (heights >= np.roll(heights, 1)) & (heights >= np.roll(heights, -1)) & (heights > heights.max() - 0.02)
        w = start = self.path[peaks]
        for _ in range(12):
            step = np.divide(*self._derivatives(w))
            w = w - step / np.maximum(1, 10 * abs(step))
            if not (abs(step) > 1e-8).any():
                break
        w = w[(abs(step) < 1e-6) & (abs(w - start) < 0.4)]
        heights = self.heights(w)
        gaps = heights - heights.max(initial=-np.inf)
        self.rivals = [float(gap) * (self.powers.a + self.powers.b) for gap in gaps[gaps <= -1e-10]]
        return self.on_the_guard(w[gaps > -1e-10])

    def on_the_guard(self, w: np.ndarray) -> list[np.ndarray]:
        """The logarithms of both variables, given those of x."""
        points = np.array([w, -np.log(self.base(w))])
        return list((points[::-1] if self.powers.index else points).T)

    def polygons(self, saddles: Sequence[acb]) -> Iterator[list[tuple[acb, bool]]]:
        """Through the given values of x: their circle, and then the path."""
        turned = [(x * acb(0, -(angle := float(x.mid().arg()))).exp()).log() + acb(0, angle) for x in saddles]
        w = np.array([complex(entry.mid()) for entry in turned])
        along = 1j / np.sqrt(self._derivatives(w)[1])
        along *= 2 * np.pi / self.columns / abs(along)
        ring = w.real.mean() + circle(12 + 4 * len(w))
        for free, gap, ports in ((ring, 0.01, False), (self.path, 0.1 / self.fineness, True)):
            apart = abs(np.angle(np.exp(1j * (free.imag[:, None] - w.imag)))).min(axis=1) > gap
            groups = [(v.imag, [(acb(v.real, v.imag), False)]) for v in free[apart]]
            for ball, centre, step in zip(turned, w, along, strict=True):
                sides = [[(acb(v.real, v.imag), False)] * ports for v in (centre - step, centre + step)]
                groups.append((centre.imag, [*sides[0], (ball, True), *sides[1]]))
            if polygon := _in_order(groups):
                yield polygon


def _in_order(groups: list[tuple[float, list[tuple[acb, bool]]]]) -> list[tuple[acb, bool]] | None:
    """Once round the origin, from a vertex that has no saddle before it."""
    ring = sorted(groups, key=lambda group: group[0] % (2 * np.pi))
    is_plain = [not any(flag for _, flag in group) for _, group in ring]
    first = next((i for i in range(len(ring)) if is_plain[i] and is_plain[i - 1]), None)
    if first is None:
        return None
    polygon = []
    for i in range(first, first + len(ring)):
        angle, group = ring[i % len(ring)]
        turns = i // len(ring) - int(angle // (2 * np.pi))
        polygon += [(w + acb(0, 2 * arb.pi() * turns), flag) for w, flag in group]
    return polygon
