"""The dominant pole in the size variable when every mark is 1, and the proof that nothing else is as near."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq_poly, fmpz_mat

from ...algebra.derivatives import gradient
from ...algebra.diagonal import Diagonal
from ...algebra.graph import Node, add, constant, variable
from ...algebra.lattices import Congruences
from ...algebra.origin import values_at_origin
from ...algebra.polynomials import TooLargeToExpand, expand, to_graph
from ...algebra.tape import tape_of
from ...algebra.walks import substitute
from ...critical.certify.anchors import Anchor
from ...critical.certify.krawczyk import certify
from ...critical.prove.crossings import sign_at
from ...critical.prove.forms import PositiveForm, positive_form
from ...errors import InputError, Reason, Refusal
from ...numbers.isolation import complex_roots
from ...numbers.precision import NeedsPrecision, with_enough_precision, working_precision
from ...runtime.budget import checkpoint

_MOST_DEGREE = 2000


@dataclass(frozen=True)
class Pole:
    """Factor number `factor` has a simple root r > 0 in the size, which is variable 0, when the marks are 1."""

    factor: int
    root: Anchor
    dimension: int

    def point(self) -> list[arb]:
        """(r, 1, …, 1), to the working precision."""
        return self.root.coordinates() + [arb(1)] * (self.dimension - 1)

    def sign_of(self, node: Node) -> int | None:
        line = _unmarked(node, self.dimension)
        return (line.constant > 0) - (line.constant < 0) if line.is_constant else sign_at(line, self.root)


def _unmarked(node: Node, dimension: int) -> Node:
    return substitute(node, [variable(0), *[constant(1)] * (dimension - 1)])


def _irreducible_parts(factor: Node, dimension: int) -> list[tuple[Node, fmpq_poly, int]]:
    """Those of the factor's numerator at marks 1, with their multiplicities."""
    try:
        line = expand(_unmarked(factor, dimension), 1).numerator
    except (ZeroDivisionError, InputError):
        line = None
    except TooLargeToExpand:
        raise Refusal(Reason.TOO_LARGE, "The denominator has too high a degree in the size variable.") from None
    if line is None or not line[(0,)]:
        raise Refusal(
            Reason.NOT_APPLICABLE,
            "With every mark set to 1 the denominator vanishes at size 0, so the objects of one size have no finite "
            "total. Is the size variable the right one?",
        )
    if line.total_degree() > _MOST_DEGREE:
        raise Refusal(Reason.TOO_LARGE, f"The denominator has a degree above {_MOST_DEGREE} in the size variable.")
    parts = [(to_graph(part), int(count)) for part, count in line.factor()[1]]
    return [(node, tape_of(node).value([fmpq_poly([0, 1])]), count) for node, count in parts]


def nearest_pole(diagonal: Diagonal) -> Pole:
    """The least positive root of any factor. That it dominates is for `prove_dominant` to show."""
    parts = [
        (number, *part)
        for number, factor in enumerate(diagonal.factors)
        for part in _irreducible_parts(factor, diagonal.dimension)
    ]

    def attempt() -> Pole:
        roots = [
            (root.real, number, node, polynomial, count)
            for number, node, polynomial, count in parts
            for root, _ in complex_roots(polynomial.numer())
            if root.imag.is_zero() and not root.real < 0
        ]
        if not roots:
            raise Refusal(
                Reason.NOT_APPLICABLE,
                "With every mark set to 1 the function has no positive pole in the size variable: either there are no "
                "large objects, or some coefficients are negative.",
            )
        radius, number, node, polynomial, count = min(roots, key=lambda root: root[0].mid())
        sharing = [part for part in parts if part[2] * polynomial[0] == polynomial * part[2][0]]
        if count > 1 or len(sharing) > 1:
            raise Refusal(
                Reason.NOT_SMOOTH,
                "Two poles in the size variable merge when every mark is 1. The limit law is then not given by one "
                "smooth pole, and need not be Gaussian.",
            )
        if not radius > 0 or sum(not root[0] > radius for root in roots) > 1:
            raise NeedsPrecision("separate the poles in the size variable")
        certificate = certify([node], [1], [radius.mid().log()])
        if certificate is None or not certificate.isolates([radius]):
            raise NeedsPrecision("certify the pole in the size variable")
        return Pole(number, Anchor(certificate), diagonal.dimension)

    return with_enough_precision(attempt, 64, most_guard=4096)


def _guards_hold(form: PositiveForm, pole: Pole) -> bool:
    try:
        return all(pole.sign_of(guard) == (1 if positive else -1) for guard, positive in form.guards)
    except ZeroDivisionError:
        return False


def require_full_rank(lattice: Congruences, names: Sequence[str]) -> None:
    if lattice.is_finite:
        return
    basis = fmpz_mat([[row.get(i, 0) for i in range(len(names))] for row in lattice.basis()])
    normal = [int(row[0]) for row in basis.nullspace()[0].tolist()]
    involved = [name for name, entry in zip(names[1:], normal[1:], strict=True) if entry]
    name = involved[-1]
    if len(involved) == 1 and not normal[0]:
        cause = f"the nearest singularity does not move with {name}, so its exponent does not grow in proportion to n"
    else:
        cause = f"near the singularity, the exponent of {name} is a linear function of the size and the other exponents"
    message = f"The covariance matrix is singular: {cause}. Set {name} to 1 for the law of any others."
    raise Refusal(Reason.DEGENERATE_HESSIAN, message)


def _sweep_torus(diagonal: Diagonal, number: int, pole: Pole) -> Congruences:
    """Route 2 for one factor. Returns the angles that fix it, at which it vanishes if it is the pole's factor."""
    if diagonal.polynomials is None:
        raise Refusal(Reason.TOO_LARGE, "The denominator has mixed signs, and is too large to expand for a proof.")
    from ...critical.prove.torus import ReducedPolynomial, check_torus

    polynomial = diagonal.polynomials[number]
    reduced, point, contacts = ReducedPolynomial(polynomial), pole.point(), []
    if number == pole.factor:
        require_full_rank(reduced.lattice, diagonal.names)
        contacts = [(point, -1 / gradient(tape_of(diagonal.factors[number]), point)[1][0])]
    check = check_torus(reduced, [point], contacts)
    if check.proved:
        return reduced.lattice
    if check.out_of_work:
        raise Refusal(Reason.TOO_LARGE, "The denominator has mixed signs, and the proof on its torus is too long.")
    cause = (
        "is not dominant: the denominator has a zero inside"
        if check.has_zero_inside
        else ("could not be proved dominant: the denominator may have another zero on")
    )
    raise Refusal(Reason.NONE_MINIMAL, f"The least positive pole r {cause} the polydisk of radii (r, 1, …, 1).")


def prove_dominant(diagonal: Diagonal, pole: Pole) -> tuple[Congruences, str]:
    """The finitely many θ for which (r, 1, …, 1)·exp(2πiθ) are the only poles on that closed polydisk, and why."""
    swept = False
    with working_precision(192):
        # The pole's own factor comes last: what it says of the covariance matters only if the others are clear.
        for number in sorted(range(len(diagonal.factors)), key=lambda number: number == pole.factor):
            checkpoint("proving that the pole dominates")
            factor = diagonal.factors[number]
            form = positive_form(factor, diagonal.dimension)
            if form is not None and _guards_hold(form, pole):
                if number != pole.factor and pole.sign_of(form.level) == 1:
                    continue
                # With no change of signs the form's level vanishes where the factor does, and so at the pole.
                start = (values_at_origin(factor) or {})[factor]
                if number == pole.factor and form.surface is add([(factor, 1 / start)]):
                    angles = form.contact
                    require_full_rank(angles, diagonal.names)
                    continue
            angles, swept = _sweep_torus(diagonal, number, pole), True
    how = "An interval check of the torus shows" if swept else "The triangle inequality shows"
    others = "that one" if angles.size == 1 else "that one and its images under the lattice of the exponents"
    return angles, f"{how} that the closed polydisk of radii (r, 1, …, 1) holds no pole but {others}."
