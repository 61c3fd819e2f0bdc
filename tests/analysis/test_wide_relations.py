"""Relations among factors in many variables are first sought on a subspace."""

from random import Random

import pytest

from diagnum.algebra.polynomials import ring
from diagnum.reductions import partial_fractions
from diagnum.reductions.partial_fractions import _cofactors


@pytest.mark.parametrize("seed", range(12))
def test_the_subspace_changes_no_outcome(seed, monkeypatch):
    random, names = Random(seed), ring(14).gens()
    first, second, third = (1 - sum(random.randint(-2, 2) * name for name in names) for _ in range(3))
    unseen = 37 * names[0] - names[6]  # it vanishes on the subspace
    targets = [2 * first - second, first * third + second, 2 * first - second + unseen, third, first + unseen * third]
    ours = [_cofactors(target, [first, second], 2) for target in targets]
    monkeypatch.setattr(partial_fractions, "_FEW_VARIABLES", 100)
    assert [found is None for found in ours] == [_cofactors(t, [first, second], 2) is None for t in targets]
    assert ours[0] and ours[1] and not ours[2]
    assert all(found[0] * first + found[1] * second == t for found, t in zip(ours, targets, strict=True) if found)
