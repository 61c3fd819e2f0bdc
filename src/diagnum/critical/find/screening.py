"""Quick floating-point looks at whether a polydisk holds zeros. They steer the search and prove nothing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import arb, fmpq_mpoly

from ...algebra.polynomials import exponents_of
from ...runtime.budget import checkpoint

_INSIDE = 1e-6  # a zero this far inside the torus, relatively, counts as inside
_MOST_OPERATIONS = 3e7


def has_root_inside(coefficients: np.ndarray) -> np.ndarray:
    """For each column, the coefficients of a polynomial: whether it has a root in the unit disc, by Schur–Cohn."""
    inside = np.zeros(coefficients.shape[1], bool)
    with np.errstate(all="ignore"):
        while len(coefficients) > 1:
            reflection = coefficients[-1] / coefficients[0].conj()
            inside |= ~(np.abs(reflection) < 1)
            coefficients = coefficients[:-1] - np.where(inside, 0, reflection) * coefficients[:0:-1].conj()
    return inside


class FloatPolynomial:
    """Evaluated at logarithms of points, one a row, and scaled so that no size of coefficient overflows."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self.exponents = np.array(exponents_of(polynomial), float)
        self.signs = np.array([1.0 if value > 0 else -1.0 for value in polynomial.coeffs()])
        self.log_sizes = np.array([float(abs(arb(value)).log()) for value in polynomial.coeffs()])
        self.degrees = self.exponents.sum(axis=1).astype(int)
        self.degree = int(self.degrees.max())

    def terms(self, log_points: np.ndarray) -> np.ndarray:
        logarithms = log_points @ self.exponents.T + self.log_sizes
        return self.signs * np.exp(logarithms - logarithms.real.max(axis=1, keepdims=True))

    def has_zero_towards(self, log_points: np.ndarray) -> np.ndarray:
        """For each point w, whether J(t·w) vanishes for some t well inside the unit disc."""
        by_degree = np.zeros((self.degree + 1, len(log_points)), complex)
        np.add.at(by_degree, self.degrees, self.terms(log_points - _INSIDE).T)
        return has_root_inside(by_degree)

    def has_zero_on(self, log_radii: np.ndarray, angles: np.ndarray) -> bool:
        """Whether Gauss–Newton steps from any of the angles reach a zero on the torus."""
        for _ in range(40):
            checkpoint("looking for zeros inside the torus")
            terms = self.terms(log_radii + 1j * angles)
            values, slopes = terms.sum(axis=1), 1j * terms @ self.exponents
            if (np.abs(values) < 1e-13 * np.abs(terms).sum(axis=1)).any():
                return True
            jacobian = np.stack([slopes.real, slopes.imag], axis=1)
            damping = (np.abs(values) ** 2 + 1e-20)[:, None, None] * np.eye(2)
            gram = jacobian @ jacobian.transpose(0, 2, 1)
            gram += damping + 1e-14 * np.trace(gram, axis1=1, axis2=2)[:, None, None] * np.eye(2)
            weights = np.linalg.solve(gram, np.stack([values.real, values.imag], axis=1)[:, :, None])
            angles = angles - (jacobian.transpose(0, 2, 1) @ weights)[:, :, 0]
        return False


def trial_angles(centre: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """Angles near the centre at several scales, real points, equal angles, and uniform ones."""
    quarter, dimension = max(1, count // 4), len(centre)
    near = centre + random.normal(size=(quarter, dimension)) * np.geomspace(0.02, 1.0, quarter)[:, None]
    real = np.pi * random.integers(2, size=(quarter, dimension))
    equal = random.uniform(0, np.pi, (quarter // 2 + 1, 1)) + np.zeros(dimension)
    return np.concatenate([near, real, equal, random.uniform(-np.pi, np.pi, (2 * quarter, dimension))])


class Screen:
    def __init__(self, polynomials: Sequence[fmpq_mpoly], seed: int) -> None:
        self.factors = [FloatPolynomial(polynomial) for polynomial in polynomials]
        self.random = np.random.default_rng(abs(seed))
        cost = max(factor.degree**2 + 10 * len(factor.signs) for factor in self.factors)
        self.most_samples = max(4, int(_MOST_OPERATIONS / cost))

    def has_zero_towards(self, log_points: np.ndarray) -> np.ndarray:
        checkpoint("screening critical points")
        return np.any([factor.has_zero_towards(log_points) for factor in self.factors], axis=0)

    def looks_minimal(self, log_point: Sequence[complex]) -> bool:
        point = np.array(log_point, complex)
        angles = trial_angles(point.imag, min(128, self.most_samples), self.random)
        return not self.has_zero_towards(np.concatenate([[point], point.real + 1j * angles])).any()

    def survives_a_descent(self, log_point: Sequence[complex]) -> bool:
        """In many variables samples alone miss most zeros, which a few descents reach."""
        point = np.array(log_point, complex)
        angles = trial_angles(point.imag, min(16, self.most_samples), self.random)
        return not any(factor.has_zero_on(point.real - 10 * _INSIDE, angles) for factor in self.factors)

    def survives_a_search(self, log_point: Sequence[complex], suspects: Sequence[Sequence[float]]) -> bool:
        """The harder look that a conditional answer has to pass. `suspects` are angles that a proof could not clear."""
        point = np.array(log_point, complex)
        angles = trial_angles(point.imag, min(1024, self.most_samples), self.random)
        angles = np.concatenate([np.reshape(suspects, (-1, len(point))), angles])
        if self.has_zero_towards(point.real + 1j * angles).any():
            return False
        return not any(factor.has_zero_on(point.real - 10 * _INSIDE, angles) for factor in self.factors)
