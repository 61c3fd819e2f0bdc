"""Proving that many enclosures hold different points, without comparing every pair."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import acb, arb

from ...numbers.precision import working_precision


def may_coincide(left: Sequence[acb], right: Sequence[acb]) -> bool:
    return all(acb(a).overlaps(acb(b)) for a, b in zip(left, right, strict=True))


def pairwise_disjoint(points: Sequence[tuple[acb, ...]]) -> list[tuple[acb, ...]]:
    """The points, less any whose balls meet those of one that is kept. All the balls must be finite."""
    if not points:
        return []
    with working_precision(64):
        # Balls that meet have overlapping values of any linear form, so a sweep along one finds all such pairs.
        form = [acb(math.cos(i + 1), math.sqrt(i + 2)) / size.abs_upper() for i, size in enumerate(points[0])]
        keys = [sum((w.mid() * ball for w, ball in zip(form, point, strict=True)), acb(0)).real for point in points]
        spans = sorted(((key.lower(), key.upper(), i) for i, key in enumerate(keys)), key=lambda span: span[0])
    kept: list[tuple[acb, ...]] = []
    open_spans: list[tuple[arb, int]] = []
    for start, end, index in spans:
        open_spans = [(earlier_end, other) for earlier_end, other in open_spans if not earlier_end < start]
        if not any(may_coincide(points[index], points[other]) for _, other in open_spans):
            open_spans.append((end, index))
            kept.append(points[index])
    return kept
