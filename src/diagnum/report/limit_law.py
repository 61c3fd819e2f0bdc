"""A local limit law, with its text and its JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from flint import arb, arb_mat

from ..algebra.lattices import Congruences, sparse
from ..errors import InputError
from ..numbers import pickling as pickling
from ..numbers.precision import bits_for, working_precision
from .notation import abridged
from .numbers import ball_to_json, real_text
from .records import FORMAT
from .text import equations, heading, verdict

_MOST_SHOWN = 6


@dataclass(frozen=True)
class Coset:
    """The exponents (n, k) in offset + lattice, on which the Gaussian is multiplied by `weight`."""

    offset: tuple[int, ...]
    weight: arb


def _vector(entries: Sequence[int]) -> str:
    return f"({abridged([str(entry) for entry in entries])})"


@dataclass(frozen=True)
class LimitLaw:
    """Let Xₙ be the exponents of the m `marks` in a random object of size n, and z = k - mean·n. Uniformly in k,

        P(Xₙ = k) = weight · peak · n^(-m/2) · exp(-zᵀ·covariance⁻¹·z / 2n) + O(n^(-(m+1)/2)),

    with the weight of the coset that holds (n, k). Outside the `cosets` the coefficients are zero for large n.
    """

    status: Literal["proved", "conditional"]
    assumptions: tuple[str, ...]
    function: str
    variables: tuple[str, ...]
    size: str
    marks: tuple[str, ...]
    digits: int
    growth: arb  # of the number of objects of size n
    mean: tuple[arb, ...]
    covariance: tuple[tuple[arb, ...], ...]
    peak: arb
    lattice: tuple[tuple[int, ...], ...]  # a basis, with the size first
    cosets: tuple[Coset, ...]
    proof: tuple[str, ...]
    warnings: tuple[str, ...]

    def density(self, n: int, k: int | Sequence[int]) -> arb:
        """The Gaussian approximation of P(Xₙ = k), without its error term. With one mark, k may be a number."""
        try:
            exponents = [number.__index__() for number in (n, *(k if hasattr(k, "__iter__") else [k]))]
        except AttributeError:
            raise InputError("n and the entries of k must be whole numbers") from None
        if len(exponents) != len(self.marks) + 1 or exponents[0] < 1:
            raise InputError(f"n must be positive, and k needs an entry for each of {abridged(list(self.marks))}")
        lattice = Congruences.fixing(len(exponents), map(sparse, self.lattice))
        label = lattice.residue(sparse(exponents))
        weight = next((coset.weight for coset in self.cosets if lattice.residue(sparse(coset.offset)) == label), None)
        if weight is None:
            return arb(0)
        n, *counts = exponents
        with working_precision(bits_for(self.digits) + 64):
            z = arb_mat([[count - mean * n] for count, mean in zip(counts, self.mean, strict=True)])
            form = (z.transpose() * arb_mat(list(map(list, self.covariance))).solve(z, nonstop=True))[0, 0]
            return weight * self.peak * arb(n).rsqrt() ** len(counts) * (-form / (2 * n)).exp()

    def to_dict(self) -> dict[str, Any]:
        def discs(balls: Sequence[arb]) -> list[dict[str, str]]:
            return [ball_to_json(ball, self.digits) for ball in balls]

        return {
            "format": FORMAT,
            "status": self.status,
            "assumptions": list(self.assumptions),
            "function": self.function,
            "variables": list(self.variables),
            "size": self.size,
            "marks": list(self.marks),
            "digits": self.digits,
            "growth": ball_to_json(self.growth, self.digits),
            "mean": discs(self.mean),
            "covariance": [discs(row) for row in self.covariance],
            "peak": ball_to_json(self.peak, self.digits),
            "lattice": [list(row) for row in self.lattice],
            "cosets": [{"offset": list(c.offset), "weight": ball_to_json(c.weight, self.digits)} for c in self.cosets],
            "proof": list(self.proof),
            "warnings": list(self.warnings),
        }

    def _formula(self, periodic: bool) -> list[str]:
        count, scale = len(self.marks), "w · C" if periodic else "C"

        def power(halves: int) -> str:
            return f"n^(-{halves}/2)" if halves % 2 else f"n^(-{halves // 2})"

        bell = "exp(-(k - μn)²/(2σ²n))" if count == 1 else "exp(-(k - μn)ᵀ Σ⁻¹ (k - μn)/(2n))"
        return [
            f"Let X be the exponent{'s' * (count > 1)} of {abridged(list(self.marks))} "
            f"in a random object of size n in {self.size}.",
            f"P(X = k) = {scale} · {power(count)} · {bell} + O({power(count + 1)})",
            "as n → ∞, uniformly in k, where",
        ]

    def _constants(self) -> list[str]:
        shown = self.marks[:_MOST_SHOWN]
        if len(self.marks) == 1:
            rows = [("μ", self.mean[0], "mean / n"), ("σ²", self.covariance[0][0], "variance / n")]
        else:
            rows = [(f"μ[{name}]", mean, "") for name, mean in zip(shown, self.mean, strict=False)]
            pairs = [(i, j) for i in range(len(shown)) for j in range(i, len(shown))]
            rows += [(f"Σ[{shown[i]}, {shown[j]}]", self.covariance[i][j], "") for i, j in pairs]
        rows += [("C", self.peak, ""), ("ρ", self.growth, "growth rate of the number of objects")]
        lines = equations([(name, real_text(v, self.digits) + (note and f"   ({note})")) for name, v, note in rows])
        return lines + [f"  (--json has all {len(self.marks)} marks)"] * (len(self.marks) > len(shown))

    def _cosets(self) -> list[str]:
        lines = ["", f"With L the lattice spanned by {abridged([_vector(row) for row in self.lattice])},"]
        for coset in self.cosets:
            place = f"{_vector(coset.offset)} + L" if any(coset.offset) else "L"
            lines.append(f"  w = {real_text(coset.weight, self.digits)} for (n, k) in {place}")
        return [*lines, "and the coefficients at any other (n, k) are zero for large n."]

    def __str__(self) -> str:
        periodic = any(row[index] > 1 for index, row in enumerate(self.lattice))
        lines = [*heading(self.function, self.variables, self.warnings), "", *self._formula(periodic)]
        lines += self._constants() + (self._cosets() if periodic else [])
        return "\n".join(lines + verdict(self.assumptions, self.proof))
