"""Proved asymptotics for the diagonals of rational generating functions."""

from importlib import import_module

from .runtime.version import VERSION

__version__ = VERSION

# Each name is imported on first use, so that a caller pays only for what it runs.
_HOMES = {
    "asymptotics": "tasks.asymptotics",
    "Answer": "answer",
    "Term": "findings",
    "Point": "findings",
    "DiagnumError": "errors",
    "InputError": "errors",
    "Refusal": "errors",
    "variables": "reading.builder",
    "points": "tasks.points",
    "coefficients": "tasks.coefficients",
    "verify": "tasks.verify",
    "equation": "tasks.equation",
    "recurrence": "tasks.recurrence",
    "limit": "tasks.limit",
    "sweep": "tasks.sweep",
    "batch": "tasks.batch",
}
__all__ = list(_HOMES)

TYPE_CHECKING = False  # type checkers take this name as true, and `typing` stays unloaded
if TYPE_CHECKING:
    from .answer import Answer as Answer
    from .errors import DiagnumError as DiagnumError
    from .errors import InputError as InputError
    from .errors import Refusal as Refusal
    from .findings import Point as Point
    from .findings import Term as Term
    from .reading.builder import variables as variables
    from .tasks.asymptotics import asymptotics as asymptotics
    from .tasks.batch import batch as batch
    from .tasks.coefficients import coefficients as coefficients
    from .tasks.equation import equation as equation
    from .tasks.limit import limit as limit
    from .tasks.points import points as points
    from .tasks.recurrence import recurrence as recurrence
    from .tasks.sweep import sweep as sweep
    from .tasks.verify import verify as verify


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
