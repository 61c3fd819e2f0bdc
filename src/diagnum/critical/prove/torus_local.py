"""Near a point of contact: a ball of angles in which a polynomial has no other zero, on its torus or just inside.

Let K(u) = Σ w·exp(e·u), with K(0) = 0, a real gradient -ν and H = -Re K″. Let S_j ≥ Σ |w|·|e|^j·exp(|e|·|v|). If
H + μ·ννᵀ - m is positive definite, ϱ = R + |v|, and

    m/2 > S₃·R/6 + μ·S₂²·R²/8        and        -ν·v/|v| > S₂·ϱ + S₃·ϱ²/2 + μ·S₂²·ϱ³/2,

then K(t·v + iθ) ≠ 0 for 0 ≤ t ≤ 1 and |θ| ≤ R, except at t = θ = 0. docs/proofs.md has the proof.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import acb, acb_mat, arb

from ...numbers.linear import dot, is_positive_definite

_PENALTIES = (1.0, 8.0, 64.0, 1024.0, 65536.0)


def isolation_radius(weights: Sequence[acb], exponents: np.ndarray, inwards: Sequence[arb]) -> float | None:
    """R, for the step v = `inwards`. The caller knows that K(0) = 0 and that the gradient is real."""
    dimension = exponents.shape[1]
    rows = exponents.tolist()
    powers = acb_mat(rows)
    weighted = acb_mat([[weight * entry for entry in row] for weight, row in zip(weights, rows, strict=True)])
    normal = [-entry.real for entry in (acb_mat([list(weights)]) * powers).entries()]
    curvature = (-(powers.transpose() * weighted).real).tolist()
    step = dot(inwards, inwards).sqrt()
    lengths = [dot(list(map(arb, row)), row).sqrt() for row in rows]
    sizes = [
        abs(weight) * (length * step).exp() * length * length for weight, length in zip(weights, lengths, strict=True)
    ]
    second, third, descent = sum(sizes), dot(sizes, lengths), -dot(normal, inwards) / step

    def holds(penalty: arb, least: arb, radius: arb) -> bool:
        reach, quartic = radius + step, penalty * second * second
        bent = [
            [entry + penalty * normal[i] * normal[j] - (least if i == j else 0) for j, entry in enumerate(row)]
            for i, row in enumerate(curvature)
        ]
        return (
            least / 2 > third * radius / 6 + quartic * radius * radius / 8
            and descent > second * reach + third * reach * reach / 2 + quartic * reach * reach * reach / 2
            and is_positive_definite(bent)
        )

    # Floats only choose μ, m and R. The inequalities are then checked in balls.
    hessian = np.array([[float(entry) for entry in row] for row in curvature]).reshape(dimension, dimension)
    slope = np.array([float(entry) for entry in normal])
    s2, s3, sigma = float(second), float(third), float(descent)
    if not (np.isfinite([s2, s3, sigma]).all() and sigma > 0 and s2 > 0):
        return None
    choices = []
    for factor in _PENALTIES:
        penalty = factor * s2 / (slope @ slope)
        least = 0.95 * np.linalg.eigvalsh(hessian + penalty * np.outer(slope, slope))[0]
        if least > 0:
            quartic = penalty * s2 * s2
            first = 0.95 * least / (s3 / 6 + np.sqrt(s3 * s3 / 36 + quartic * least / 4))
            radius = min(first, 0.4 * sigma / s2, np.sqrt(0.4 * sigma / s3), np.cbrt(0.4 * sigma / quartic), 1.0)
            choices.append((float(radius), float(penalty), float(least)))
    if not choices:
        return None
    radius, penalty, least = max(choices)
    return radius if holds(arb(penalty), arb(least), arb(radius)) else None
