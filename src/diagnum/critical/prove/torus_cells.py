"""Branch and bound: a trigonometric sum has no zero outside given balls. Doubles, with a proved bound on rounding.

Each cell carries the values of the sum's terms at its centre. A child's values are its parent's times a rotation
taken from FLINT, so nothing rests on the accuracy of NumPy's sine and cosine.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from flint import acb, arb, fmpq

from ...numbers.precision import working_precision
from ...runtime.budget import checkpoint

_TWO_PI_ABOVE = 6.283185307179587
_SMALLEST_HALF_WIDTH = 2.0**-34  # of a turn: below this, rounding hides what is left
_CHUNK = 60_000  # values in one batch, which then stays in the processor's cache
_UNTESTED = 48  # cells: so few are cheaper to split than to test


@dataclass(frozen=True)
class Ball:
    """An ellipsoid of angles, with its centre in turns and its half-axes in radians."""

    centre: np.ndarray
    half_axes: np.ndarray


@dataclass(frozen=True)
class Sweep:
    """`cleared` is the proof. Otherwise `stuck` holds the centres, in turns, of some cells that were not decided."""

    cleared: bool
    cells: int
    stuck: np.ndarray | None = None
    out_of_work: bool = False


@lru_cache(maxsize=4096)
def _rotation(multiple: int, halvings: int) -> complex:
    """exp(2πi·multiple/2^halvings), each part within 2^-52."""
    with working_precision(80):
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * multiple, 1 << halvings))
        return complex(float(cosine), float(sine))


@dataclass
class _Level:
    """What all cells of one size share. With φ the largest angle through which a term turns within such a cell:"""

    halvings: list[int]  # the half-width along each axis is 2^-halvings of a turn
    reach: np.ndarray  # each term's exponents times the half-widths in radians, axis by axis
    cosine_loss: np.ndarray  # at least 1 - cos φ
    sine_loss: np.ndarray  # at least φ - sin φ
    slack: float
    axis: int  # along which to split
    rotation: np.ndarray = field(init=False)


class _Cells:
    def __init__(self, weights: Sequence[acb], exponents: np.ndarray, centred: np.ndarray) -> None:
        self.start = np.array([complex(weight.mid()) for weight in weights])
        self.sizes = np.abs(self.start)
        self.exponents, self.centred = exponents, centred
        errors = [abs(w - acb(c)) for w, c in zip(weights, self.start.tolist(), strict=True)]
        self.uncertainty = 2 * float(sum(errors, arb(0)).upper())
        self.levels: list[_Level] = []
        # The coefficients are real, so the angles -θ need no cells of their own: half of the first axis is enough.
        self.add_level([2] + [1] * (exponents.shape[1] - 1))

    def add_level(self, halvings: list[int]) -> None:
        reach = (self.centred * np.ldexp(_TWO_PI_ABOVE, -np.array(halvings))).T
        angle = np.abs(reach).sum(axis=0)
        # Every value has been through one rounded rotation for each level, and each sum below has one rounding for
        # each term and axis. Each costs less than 2^-49 of Σ|w|·(1 + φ)³, which bounds all that is summed.
        operations = 4 * len(self.levels) + 4 * len(self.sizes) + 4 * len(halvings) + 64
        slack = self.uncertainty + operations * 2.0**-49 * float(self.sizes @ (1 + angle) ** 3) + 1e-290
        axis = int(np.argmax(np.abs(reach) @ (self.sizes * angle)))
        level = _Level(halvings, reach, np.minimum(angle**2 / 2, 2.0), np.minimum(angle**3 / 6, angle + 1), slack, axis)
        level.rotation = self.rotations(axis, halvings[axis] + 1)
        self.levels.append(level)

    def rotations(self, axis: int, halvings: int) -> np.ndarray:
        return np.array([_rotation(multiple, halvings) for multiple in self.exponents[:, axis].tolist()])[:, None]

    def split(self, depth: int, values: np.ndarray, centres: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        level = self.levels[depth]
        if depth + 1 == len(self.levels):
            self.add_level([count + (axis == level.axis) for axis, count in enumerate(level.halvings)])
        count, shift = values.shape[1], math.ldexp(1.0, -level.halvings[level.axis] - 1)
        children = np.empty((values.shape[0], 2 * count), complex)
        np.multiply(values, level.rotation, out=children[:, :count])
        np.multiply(values, level.rotation.conj(), out=children[:, count:])
        centres = np.concatenate([centres, centres], axis=1)
        centres[level.axis, :count] += shift
        centres[level.axis, count:] -= shift
        return children, centres

    def is_free(self, depth: int, values: np.ndarray) -> np.ndarray:
        """For each cell, whether the sum turned by some unit has a positive real part throughout it."""
        level = self.levels[depth]
        total = values.sum(axis=0)
        slopes = (level.reach @ values.view(float)).view(complex)
        # Any unit gives a valid bound. This one points away from the ellipse that the first-order terms fill.
        floor = float(self.sizes @ level.cosine_loss) ** 2 / 8
        spread = (slopes.real**2 + slopes.imag**2).sum(axis=0) + floor
        unit = total.conj() * spread + total * (slopes * slopes).sum(axis=0).conj()
        unit /= np.sqrt(unit.real**2 + unit.imag**2) + 1e-150
        turned = values * unit
        lower = (total * unit).real - np.abs((slopes * unit).imag).sum(axis=0)
        lower -= level.cosine_loss @ np.maximum(turned.real, 0.0) + level.sine_loss @ np.abs(turned.imag)
        return lower > level.slack

    def is_inside(self, depth: int, centres: np.ndarray, balls: Sequence[Ball]) -> np.ndarray:
        half_widths = np.ldexp(1.0, -np.array(self.levels[depth].halvings))[:, None]
        inside = np.zeros(centres.shape[1], bool)
        for ball in balls:
            # The margins are far wider than the rounding here and the error of 1e-13 allowed in the centre.
            reach = (0.99 * ball.half_axes / _TWO_PI_ABOVE)[:, None]
            if (half_widths < reach).all():
                offsets = centres - ball.centre[:, None]
                corners = np.abs(offsets - np.rint(offsets)) + (half_widths + 1e-11)
                inside |= ((corners / reach) ** 2).sum(axis=0) < 1
        return inside


def sweep_torus(
    weights: Sequence[acb],
    exponents: np.ndarray,
    centred: np.ndarray,
    balls: Sequence[Ball],
    most_work: int,
) -> Sweep:
    """Prove that Σ w·exp(2πi·e·θ) ≠ 0 outside the balls, for all real weights w in the given enclosures.

    Σ|w| is about 1. `centred` is the exponents less one common vector, exactly. The balls are symmetric under θ → -θ.
    """
    cells = _Cells(weights, exponents, centred)
    terms, dimension = exponents.shape
    first_centre = np.zeros((dimension, 1))
    first_centre[0] = 0.25
    pending = [(0, cells.start[:, None] * cells.rotations(0, 2), first_centre)]
    tested, chunk = 0, max(_UNTESTED, _CHUNK // terms)
    while pending:
        depth, values, centres = pending.pop()
        while values.shape[1] < _UNTESTED and not tested:
            values, centres = cells.split(depth, values, centres)
            depth += 1
        tested += values.shape[1]
        checkpoint("checking the torus", tested * terms / most_work)
        undecided = ~(cells.is_free(depth, values) | cells.is_inside(depth, centres, balls))
        if not undecided.any():
            continue
        values, centres = values[:, undecided], centres[:, undecided]
        level = cells.levels[depth]
        if 2.0 ** -level.halvings[level.axis] < _SMALLEST_HALF_WIDTH or tested * terms > most_work:
            return Sweep(False, tested, centres.T[:: 1 + centres.shape[1] // 64], tested * terms > most_work)
        for start in range(0, values.shape[1], chunk):
            pending.append(
                (depth + 1, *cells.split(depth, values[:, start : start + chunk], centres[:, start : start + chunk]))
            )
    return Sweep(True, tested)
