"""The polyhedral homotopy, and its start points.

Time x runs over the whole line, with t = 1/(1 + e^−x), s = log t and τ = 1 − t. Term k of J is multiplied by
exp(s·height_k + i·τ·angle_k), and the direction is tilted by τ times a random complex vector. As x → −∞ only the terms
of one cell of the triangulation matter to each path, and the system is binomial. As x → +∞ it is the one to be solved.
Paths that come from or go to infinity are nearly straight in these coordinates, so they take few steps.
"""

from __future__ import annotations

import numpy as np
from flint import fmpz_mat
from numpy import ndarray

from .system import Evaluator, System, solve
from .triangulation import Triangulation, above, barycentric, in_chunks

_MARGIN = 6.0  # at the start, the terms outside a cell are e^6 times smaller than those inside


class Homotopy:
    def __init__(self, system: System, triangulation: Triangulation, random: np.random.Generator) -> None:
        self.system, self.triangulation = system, triangulation
        d, corners = system.dimension, np.flatnonzero(np.bincount(triangulation.cells.ravel()))
        self.heights, steepest = self._even_heights(corners)
        self.angles = np.zeros(len(self.heights))
        self.angles[corners] = random.uniform(-1.5, 1.5, len(corners))
        self.tilt = random.uniform(0.3, 0.7, d) * np.exp(2j * np.pi * random.random(d))
        self.tilt[0] = 0  # the first equation is J itself
        self.evaluate = Evaluator(system, np.array([self.heights, self.angles]), self.tilt)
        self.endgame = 9 + np.log(steepest)
        # Tiny terms, and long coefficients that nearly cancel, hide solutions until τ is as small as they are.
        self.last_time = min(680.0, self.endgame + 5 + 4 * system.depth + min(system.height, 20))

    def _even_heights(self, corners: ndarray) -> tuple[ndarray, float]:
        """A lifting with the same cells, whose terms mostly come in at the same rate; and the largest rate."""
        lifted, heights = self.system.lifted, self.triangulation.heights
        clearance, folds, steepest = np.full(len(heights), np.inf), [], 0.0
        for cells in in_chunks(self.triangulation.cells, lifted):
            gaps = above(barycentric(lifted, cells), cells, heights)
            clearance = np.minimum(clearance, gaps.min(axis=0))
            steepest = max(steepest, gaps[:, corners].max())
            np.put_along_axis(gaps, cells, np.inf, axis=1)
            folds.append(gaps[:, corners].min(axis=1))
        unit = np.median(np.concatenate(folds)) if len(self.triangulation.cells) > 1 else 1.0
        even = (heights - clearance) / unit + 1
        even[corners] -= 1
        return even - lifted @ np.linalg.lstsq(lifted[corners], even[corners], rcond=None)[0], 1 + steepest / unit

    def starts(self) -> tuple[ndarray, ndarray]:
        """A point and a time for each path."""
        system, points, times = self.system, [], []
        coefficients = system.logs + 1j * (self.angles + np.pi * (system.signs < 0))
        gradient = np.append(0, system.direction + np.insert(self.tilt[1:], system.pivot, 0))
        for cells in in_chunks(self.triangulation.cells, system.lifted):
            # The cell's terms sum to 0 and their gradient is the direction, which fixes their values.
            inverses = np.linalg.inv(system.lifted[cells])
            terms = np.log(gradient @ inverses)
            fixed = (inverses @ (terms - coefficients[cells])[:, :, None])[:, :, 0]
            drift = (inverses @ self.heights[cells][:, :, None])[:, :, 0]
            excess = system.logs + fixed.real @ system.lifted.T - terms.real.min(axis=1, keepdims=True)
            gaps = np.maximum(self.heights - drift @ system.lifted.T, 1e-9)
            np.put_along_axis(gaps, cells, np.inf, axis=1)
            start = -np.maximum(((excess + _MARGIN + np.log(len(system.logs)) / 2) / gaps).max(axis=1), _MARGIN + 2)
            for cell, inverse, point, time in zip(cells, inverses, fixed - start[:, None] * drift, start, strict=True):
                points.append(point[1:] + 2j * np.pi * (_windings(system.exponents[cell]) @ inverse[1:, 1:].T))
                times.append(np.full(len(points[-1]), time))
        return np.vstack(points), np.concatenate(times)

    def correct(self, points: ndarray, times: ndarray) -> tuple[ndarray, ndarray]:
        """Newton's steps (to subtract) and the velocities, for the equations divided by their central term."""
        s = -np.logaddexp(0, -times)
        tau = -np.expm1(s)
        jacobian, sides, centre = self.evaluate(points, s, tau)
        # ds/dx = τ and dτ/dx = −t·τ.
        sides[:, :, 1] = (sides[:, :, 2] * (1 - tau)[:, None] - sides[:, :, 1]) * tau[:, None]
        answers = solve(jacobian, sides[:, :, :2])
        central = (centre[:, None, :-2] @ answers)[:, 0]
        steps = answers[:, :, 0] / (1 - central[:, :1])
        return steps, answers[:, :, 1] + steps * (central[:, 1] + centre[:, -2] * tau)[:, None]


def _windings(corners: ndarray) -> ndarray:
    """One whole vector from each class modulo the image of the cell's edge matrix."""
    edges = (corners[1:] - corners[0]).T.astype(int)
    form = fmpz_mat(edges.tolist()).hnf()
    windings = np.zeros((1, len(edges)))
    for axis in range(len(edges)):
        if (order := int(form[axis, axis])) > 1:
            windings = np.repeat(windings, order, axis=0)
            windings[:, axis] = np.arange(len(windings)) % order
    return windings
