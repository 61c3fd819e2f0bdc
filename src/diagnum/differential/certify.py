"""A proved operator for an integrand: a certificate is sought modulo a prime, and then checked exactly."""

from __future__ import annotations

from .effort import Effort
from .find.reduction import certificates
from .integrand import Integrand
from .operators import Operator
from .prove.certificates import certified_operator
from .prove.relations import Relations


def proved_operator(integrand: Integrand, effort: Effort) -> tuple[Operator, str]:
    """The operator, and a sentence on its proof. Raises Refusal or TooLargeToExpand."""
    dimension = len(integrand.direction)
    # Separate factors give sparser relations, but each way to share the order of the pole among them needs its own.
    if dimension <= 2 or sum(order for _, order in integrand.factors) > dimension + 1:
        integrand = integrand.merged()
    relations = Relations(integrand)
    proposals = certificates(relations, effort)
    while (operator := certified_operator(relations, certificate := next(proposals), effort)) is None:
        pass  # the prime or the value of t was unlucky
    count = len(certificate.relations)
    identities = f"{count} identit{'y' if count == 1 else 'ies'} among derivatives of fractions"
    return operator, f"An operator of order {len(operator) - 1} follows from {identities}, by exact elimination."
