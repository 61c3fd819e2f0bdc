"""Series modulo primes, and from polynomials modulo many primes to polynomials with whole coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, count, islice, pairwise
from random import Random

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly, nmod_poly

from ...runtime.budget import checkpoint
from ..operators import STAGE, Operator, series_of, transposed

Images = Callable[[int, int], nmod_poly]  # a multiple of a series, modulo a prime, to at least so many terms

_MARGIN_BITS = 24
_SAMPLES = 4
MOST_PRIMES = 200
_MOST_UNLUCKY = 4


@cache
def _prime(index: int) -> int:
    candidate = _prime(index - 1) - 2 if index else 2**62 - 1
    while not fmpz(candidate).is_probable_prime():
        candidate -= 2
    return candidate


def primes() -> Iterator[int]:
    return map(_prime, count())


def images_of(operator: Operator, first_terms: Sequence[fmpq]) -> Images:
    """The solution that the terms fix. Each term adds its share to the residual, which then shows the next term."""
    given, parts = series_of(first_terms).numer(), transposed(operator)
    values = [fmpz_poly([part(n) for part in parts]) for n in range(len(operator))]

    def images(prime: int, count: int) -> nmod_poly:
        differences = [nmod_poly(value, prime) for value in values]
        for level in range(1, len(differences)):
            differences[level:] = [b - a for a, b in pairwise(differences[level - 1 :])]
        series, residual = nmod_poly(given, prime), nmod_poly([], prime)
        for n in range(count):
            if n >= len(first_terms) and residual[0]:
                series[n] = -residual[0] / differences[0][0]
            residual = (residual + differences[0] * series[n]).right_shift(1)
            differences[:-1] = [a + b for a, b in pairwise(differences)]
        return series

    return images


def _smallest_multiple(residues: list[int], modulus: int) -> list[int] | None:
    """Whole numbers well below the modulus, in the same ratios. Reducing several at once halves the primes needed."""
    bound, half, scale = modulus >> _MARGIN_BITS, modulus // 2, 1
    random = Random(0)  # plain sums would often cancel
    sample = [sum(random.randrange(1, 32) * r for r in residues[i::_SAMPLES]) % modulus for i in range(_SAMPLES)]
    for _ in range(8):
        found = []
        for residue in residues:
            found.append((residue * scale + half) % modulus - half)
            if abs(found[-1]) > bound:
                break
        else:
            return found
        sample.append(residue)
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
    whole: list[int] | None = None
    others = (prime for prime in primes() if prime != first[0].modulus())
    for used, parts in enumerate(chain([first], map(image, islice(others, min(most_primes, MOST_PRIMES)))), 1):
        checkpoint(STAGE)
        if parts is None or [len(part) for part in parts] != shape:
            if (unlucky := unlucky + 1) > _MOST_UNLUCKY:
                return None
            continue
        prime, unit = parts[0].modulus(), 1 / parts[-1].leading_coefficient()
        values, inverse = [int(c) for part in parts for c in (part * unit).coeffs()], pow(modulus, -1, prime)
        if whole and not any((own - value * whole[-1]) % prime for own, value in zip(whole, values, strict=True)):
            break
        residues = [old + (new - old) * inverse % prime * modulus for old, new in zip(residues, values, strict=True)]
        modulus *= prime
        whole = None
        if used >= due:
            due, whole = used + 1 + used // 6, _smallest_multiple(residues, modulus)
        # Combinations of a few long numbers have short multiples by chance, so a longer one awaits the next prime.
        if whole and max(map(abs, whole)) ** 2 <= modulus >> _MARGIN_BITS:
            break
    else:
        return None
    entries = iter(whole)
    return [fmpz_poly(list(islice(entries, length))) for length in shape]
