from flint import fmpz

import diagnum


def test_a_far_term_on_a_face_of_a_function_that_is_not_rational():
    n = 200_000
    assert diagnum.coefficients("1/sqrt(1-4*x-y)", (1, 0), at=n)[0] == fmpz.bin_uiui(2 * n, n)
