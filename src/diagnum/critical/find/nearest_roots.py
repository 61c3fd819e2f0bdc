"""Guesses at the few roots of least modulus of a polynomial of high degree, from its values on circles."""

from __future__ import annotations

import numpy as np
from flint import arb, fmpz_poly

from ...runtime.budget import checkpoint

_STARTS = 48
_NEIGHBOURS = 12  # on each side
_AT_REST = 1e-14
_CROWDED = 0.1  # the gap between two moduli, times the degree
_MOST_NOISE = 1e-6
_MOST_SAMPLES = 1 << 19


class _Terms:
    def __init__(self, polynomial: fmpz_poly) -> None:
        terms = [(power, c) for power, c in enumerate(polynomial.coeffs()) if c]
        self.powers = np.array([power for power, _ in terms])
        self.signs = np.array([1.0 if c > 0 else -1.0 for _, c in terms])
        self.logs = np.array([float(abs(arb(c)).log()) for _, c in terms])
        self.samples = min(_MOST_SAMPLES, 1 << (16 * polynomial.degree()).bit_length())

    def at(self, logarithms: np.ndarray) -> np.ndarray:
        """A row of the terms at each point, scaled."""
        exponents = self.logs + logarithms[:, None] * self.powers
        return self.signs * np.exp(exponents - exponents.real.max(axis=1, keepdims=True))

    def on_a_circle(self, log_radius: float, weights: np.ndarray | float = 1.0) -> np.ndarray:
        """The values on its upper half."""
        checkpoint("looking for the nearest roots")
        coefficients = np.zeros(self.samples)
        coefficients[self.powers] = self.at(np.array([log_radius]))[0] * weights
        return np.fft.rfft(coefficients).conj()

    def winds(self, log_radius: float) -> bool:
        values = self.on_a_circle(log_radius)
        return not abs(np.angle(values[1:] * values[:-1].conj()).sum()) < 1.5

    def first_circle(self) -> float:
        """Inside half of this radius the constant term outweighs the rest."""
        low = float(((self.logs[0] - self.logs[1:]) / self.powers[1:]).min()) - 0.7
        high = float((self.logs[0] - self.logs[-1]) / self.powers[-1]) + 0.01  # past the mean of the roots
        while high - low > 0.25 / self.samples:
            middle = (low + high) / 2
            low, high = (low, middle) if self.winds(middle) else (middle, high)
        return low

    def polished(self, logarithms: np.ndarray) -> list[tuple[complex, float]]:
        """Those that Newton's method brings to rest, each with its last step, which is rounding noise."""
        for _ in range(40):
            checkpoint("looking for the nearest roots")
            terms = self.at(logarithms)
            steps = terms.sum(axis=1) / (terms @ self.powers)
            logarithms = logarithms - steps / np.maximum(1, 8 * np.abs(steps))
            if np.abs(steps).max() < _AT_REST:
                break
        pairs = zip(logarithms.tolist(), np.abs(steps).tolist(), strict=True)
        return [(complex(z.real, abs(np.angle(np.exp(1j * z.imag)))), step) for z, step in pairs if step < _MOST_NOISE]

    def downhill(self, root: complex) -> list[tuple[complex, float]]:
        """Where roots crowd along a curve, those round its nearest point, which the circles are too coarse to show."""
        spacing, found = 2j * np.pi / self.powers[-1], []
        for stride in (512, 64, 8, 1):
            near = self.polished(root + spacing * stride * np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1))
            found += near
            root = min([(root, 0.0), *near], key=_modulus)[0]
        return found


def _modulus(pair: tuple[complex, float]) -> float:
    return pair[0].real


def _distinct(found: list[tuple[complex, float]]) -> list[complex]:
    roots: list[complex] = []
    for root, noise in sorted(found, key=_modulus):
        if all(abs(root - other) > 1e-9 + 100 * noise for other in roots):
            roots.append(root)
    return roots


def nearest_roots(polynomial: fmpz_poly) -> list[complex]:
    """The logarithms of some roots, one of each conjugate pair, by rising modulus. It has a constant term."""
    terms = _Terms(polynomial)
    with np.errstate(all="ignore"):
        log_radius = terms.first_circle()
        steps = terms.on_a_circle(log_radius) / terms.on_a_circle(log_radius, terms.powers)
        lengths = np.abs(np.nan_to_num(steps, nan=np.inf))
        padded = np.pad(lengths, 1, constant_values=np.inf)
        dips = np.flatnonzero((lengths <= padded[:-2]) & (lengths <= padded[2:]))
        # Newton's step ends near the root, so its real part tells how far out that lies.
        dips = dips[np.argsort(np.abs(steps[dips].real) + lengths[dips] ** 2 * terms.powers[-1])][:_STARTS]
        starts = log_radius + 2j * np.pi * dips / terms.samples
        found = terms.polished(np.concatenate([starts, starts[:4] + 1j / terms.samples]))
        roots = _distinct(found)
        is_crowded = len(roots) > 1 and (roots[1] - roots[0]).real * terms.powers[-1] < _CROWDED
        return _distinct(found + terms.downhill(roots[0])) if is_crowded else roots
