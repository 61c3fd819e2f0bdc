"""Pickling for the way between processes, with FLINT's exact polynomials and matrices, which do not pickle alone."""

from __future__ import annotations

import io
import pickle
from typing import Any


def _multivariate(kind: str, names: tuple[str, ...], ordering: str, terms: dict[tuple[int, ...], Any]) -> Any:
    import flint

    return getattr(flint, f"{kind}_ctx").get(names, ordering).from_dict(terms)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind.__module__.startswith("flint."):
            if kind.__name__ in ("fmpz_poly", "fmpq_poly"):
                return kind, (value.coeffs(),)
            if kind.__name__ in ("fmpz_mat", "fmpq_mat"):
                return kind, (value.nrows(), value.ncols(), value.entries())
            if kind.__name__ in ("fmpz_mpoly", "fmpq_mpoly"):
                ring = value.context()
                return _multivariate, (kind.__name__, ring.names(), ring.ordering().value, value.to_dict())
        return NotImplemented


def pickled(value: object) -> bytes:
    """Bytes for `pickle.loads`."""
    data = io.BytesIO()
    _Pickler(data).dump(value)
    return data.getvalue()
