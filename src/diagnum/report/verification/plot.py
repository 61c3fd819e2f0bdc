"""The errors of an expansion on log-log axes."""

from __future__ import annotations

import math
import os

from ..figures import check_plot_path, new_figure, save_figure
from .evidence import Evidence
from .pages import claim_text, terms_label

_MOST_LABELS = 8


def plot_errors(result: Evidence, path: str | os.PathLike[str]) -> None:
    check_plot_path(path)
    figure = new_figure(result.findings.function, (7.5, 5))
    axes = figure.subplots()
    size = "the envelope" if result.oscillates else "the exact value"
    axes.set(xscale="log", yscale="log", xlabel="n", ylabel=f"error relative to {size}")
    axes.grid(alpha=0.3)
    for k, order in enumerate(result.orders):
        points = [(row.n, float(row.errors[k])) for row in result.rows if 1e-200 < row.errors[k] < 1e200]
        if not points:
            continue
        seen = "" if order.observed is None else f"observed {order.observed:.2f}, "
        label = f"{terms_label(k + 1)}: {seen}claimed {claim_text(order)}" if k < _MOST_LABELS else None
        (dots,) = axes.plot(*zip(*points, strict=True), ".", markersize=4, label=label)
        if order.claimed is not None:
            # The guide has the claimed slope, and touches the top of the late errors.
            anchor, height = max(points[len(points) * 2 // 3 :], key=lambda point: point[1])
            places, slope = [n for n, _ in points if n > 1], max(float(order.claimed), -50)
            heights = [
                height * min(1e100, (n / anchor) ** slope * math.log(n, max(anchor, 2)) ** order.claimed_logs)
                for n in places
            ]
            axes.plot(places, heights, "--", linewidth=0.8, color=dots.get_color())
    if axes.get_legend_handles_labels()[0]:
        axes.legend(title="order of the error (dashed: claimed)", loc="lower left")
    else:
        axes.set(xlim=(1, 10), ylim=(0.1, 1))
        axes.text(0.5, 0.5, "No error is large enough to draw.", ha="center", transform=axes.transAxes)
    save_figure(figure, path)
