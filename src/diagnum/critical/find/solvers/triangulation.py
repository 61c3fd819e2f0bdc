"""A regular triangulation of the exponents' hull, by walking from each lower facet of a lifting to its neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....errors import Reason, Refusal
from ....runtime.budget import checkpoint

_CHUNK_ENTRIES = 1 << 19


@dataclass(frozen=True)
class Triangulation:
    cells: ndarray  # [cell, corner]: indices of points, in increasing order
    volumes: ndarray  # normalised, so that they are whole numbers
    heights: ndarray  # the lifting, one for each point


def in_chunks(cells: ndarray, lifted: ndarray) -> list[ndarray]:
    size = max(1, _CHUNK_ENTRIES // lifted.size)
    return [cells[first : first + size] for first in range(0, len(cells), size)]


def barycentric(lifted: ndarray, cells: ndarray) -> ndarray:
    """[cell, corner, point]: each point (1, A_k) as a combination of the corners of each cell."""
    return np.linalg.inv(lifted[cells]).transpose(0, 2, 1) @ lifted.T


def above(shares: ndarray, cells: ndarray, heights: ndarray) -> ndarray:
    """[cell, point]: the height of each point above the plane through the corners of each cell."""
    return heights - (heights[cells][:, None] @ shares)[:, 0]


def _first_cell(lifted: ndarray, heights: ndarray, random: np.random.Generator) -> tuple[int, ...]:
    """Rest a plane on the lowest point, and tip it until it rests on a whole simplex."""
    corners = [int(heights.argmin())]
    gaps = heights - heights.min()
    while len(corners) < lifted.shape[1]:
        free = np.linalg.svd(lifted[corners])[2][len(corners) :]
        slopes = lifted @ (random.normal(size=len(free)) @ free)
        slopes /= slopes[np.abs(slopes).argmax()]
        slopes[corners] = 0
        reach = np.where(slopes > 1e-11, gaps / np.maximum(slopes, 1e-11), np.inf)
        corners.append(int(reach.argmin()))
        gaps = gaps - reach.min() * slopes
    return tuple(sorted(corners))


def _neighbours(lifted: ndarray, heights: ndarray, cells: ndarray, volumes: ndarray) -> set[tuple[int, ...]]:
    shares = barycentric(lifted, cells)
    beyond = shares * volumes[:, None, None] < -0.5  # these products are whole numbers
    reach = np.where(beyond, above(shares, cells, heights)[:, None] / np.where(beyond, -shares, 1), np.inf)
    cell, corner = np.nonzero(beyond.any(axis=2))
    found = cells[cell]
    found[np.arange(len(cell)), corner] = reach.argmin(axis=2)[cell, corner]
    return set(map(tuple, np.sort(found, axis=1).tolist()))


def triangulate(exponents: ndarray, random: np.random.Generator, most_volume: int) -> Triangulation:
    """The exponents must span their space. Refuses as soon as the volume is seen to pass `most_volume`."""
    count, dimension = exponents.shape
    # A sample's hull is smaller, and its cells are larger and cheaper, so it shows a huge volume far sooner.
    if dimension > 5 and count > 16 * dimension and np.ptp(exponents.sum(axis=1)) ** dimension > most_volume:
        sample = exponents[random.choice(count, count // 4, replace=False)]
        if np.linalg.matrix_rank(sample - sample[0]) == dimension:
            triangulate(sample, random, most_volume)
    lifted = np.hstack([np.ones((count, 1)), exponents - exponents.min(axis=0)])
    # A concave lifting uses only the vertices of the hull. That gives few cells, whose paths are short.
    unit = lifted[:, 1:] / lifted[:, 1:].max(axis=0)
    bent = (unit - unit.mean(axis=0)) @ random.normal(size=(dimension, dimension + 2))
    heights = -(bent**2).sum(axis=1) + 1e-3 * random.random(count) / lifted.max()
    seen = {_first_cell(lifted, heights, random)}
    frontier, cells, volumes, total = sorted(seen), [], [], 0.0
    while frontier:
        fresh: set[tuple[int, ...]] = set()
        for chunk in in_chunks(np.array(frontier), lifted):
            checkpoint("triangulating the exponents")
            sizes = np.round(np.abs(np.linalg.det(lifted[chunk])))
            total += sizes.sum()
            if total > most_volume:
                message = f"The homotopy would have more than {most_volume:,} paths, the limit for a system this size."
                raise Refusal(Reason.TOO_LARGE, message)
            cells.append(chunk)
            volumes.append(sizes)
            fresh |= _neighbours(lifted, heights, chunk, sizes)
        frontier = sorted(fresh - seen)
        seen |= fresh
    return Triangulation(np.vstack(cells), np.concatenate(volumes).astype(int), heights)
