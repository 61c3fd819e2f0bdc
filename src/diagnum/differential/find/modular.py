"""From polynomials modulo many primes to polynomials with whole coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, count, islice

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_poly

from ...runtime.budget import checkpoint
from ..operators import STAGE

_MARGIN_BITS = 24
_MOST_UNLUCKY = 4


@cache
def _prime(index: int) -> int:
    candidate = _prime(index - 1) - 2 if index else 2**62 - 1
    while not fmpz(candidate).is_probable_prime():
        candidate -= 2
    return candidate


def primes() -> Iterator[int]:
    return map(_prime, count())


def _smallest_multiple(residues: list[int], modulus: int) -> list[int] | None:
    """Whole numbers well below the modulus, in the same ratios. Reducing several at once halves the primes needed."""
    bound, half, scale = modulus >> _MARGIN_BITS, modulus // 2, 1
    sample = residues[:: len(residues) // 5 + 1]
    for _ in range(4):
        found = []
        for residue in residues:
            found.append((residue * scale + half) % modulus - half)
            if abs(found[-1]) > bound:
                break
        else:
            return found
        sample = [*sample[-5:], residue]
        rows = [[modulus * (i == j) for j in range(-1, len(sample))] for i in range(len(sample))]
        shortest = fmpz_mat([[1, *sample], *rows]).lll().tolist()[0]
        scale = int(shortest[0])
        if not scale or max(map(abs, shortest)) ** (len(sample) + 1) > bound ** len(sample):
            return None
    return None


def lifted(
    image: Callable[[int], Sequence[nmod_poly] | None], first: Sequence[nmod_poly], most_primes: int
) -> list[fmpz_poly] | None:
    """Polynomials that are proportional to `first`, and to `image(p)` modulo each further prime p that was used."""
    shape = [len(part) for part in first]
    residues, modulus, unlucky, due = [0] * sum(shape), 1, 0, 1
    others = (prime for prime in primes() if prime != first[0].modulus())
    for used, parts in enumerate(chain([first], map(image, islice(others, most_primes))), 1):
        checkpoint(STAGE)
        if parts is None or [len(part) for part in parts] != shape:
            if (unlucky := unlucky + 1) > _MOST_UNLUCKY:
                return None
            continue
        prime, unit = parts[0].modulus(), 1 / parts[-1].leading_coefficient()
        values, inverse = (int(c) for part in parts for c in (part * unit).coeffs()), pow(modulus, -1, prime)
        residues = [old + (new - old) * inverse % prime * modulus for old, new in zip(residues, values, strict=True)]
        modulus *= prime
        if used >= due:
            due = used + 1 + used // 6
            if whole := _smallest_multiple(residues, modulus):
                entries = iter(whole)
                return [fmpz_poly(list(islice(entries, length))) for length in shape]
    return None
