"""`--exact`: minimal polynomials and radicals for the numbers of an answer."""

from .derivation import closed_forms
from .record import ClosedForms

__all__ = ["ClosedForms", "closed_forms"]
