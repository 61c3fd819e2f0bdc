"""What `asymptotics` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from flint import arb

from .closed_forms.doubts import is_in_doubt, settled_findings
from .errors import DiagnumError, InputError, Refusal, attempted
from .findings import Findings, Point
from .numbers import pickling as pickling
from .numbers.precision import bits_for, working_precision
from .reading.settings import checked_digits, checked_method, checked_solver, checked_terms, whole
from .records import filled
from .report.leading import leading_of
from .report.numbers import real_text
from .runtime.budget import work_limit
from .series.plans import Plan, is_proved, is_zero

if TYPE_CHECKING:
    from .analysis.pipeline import Investigation
    from .closed_forms.record import ClosedForms
    from .report.constants import Known
    from .report.conversions import MpmathNumbers

_LARGEST_N = 10**1000
_SECONDS_TO_REPEAT = 1.0
_MOST_VARIABLES_TO_REPEAT = 12


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Findings):
    """f[direction·n] = (n!)^factorial_power · (Σ coefficient · base^n · n^power · (log n)^log_power + the error),
    summed over `terms`. The error is O(growth^n · n^error_power · (log n)^error_log_power).

    Every number is a python-flint ball that contains the true value. `str()` gives the page that the command prints.
    """

    warnings: tuple[str, ...] = ()  # about how the input was read
    orders: int = 1  # the `terms` that were asked for
    solver: str = "auto"
    exact: ClosedForms | None = None
    _investigation: Any = field(default=None, init=False)  # spares `evaluate` a second proof
    _loaded: Any = field(default=None, init=False)  # written back as it came, since each conversion widens a ball

    @property
    def constant(self) -> arb | None:
        """C in f[direction·n] ~ C · growth^n · n^power, times any logarithm and factorial. None without such a law."""
        leading = leading_of(self)
        return leading.constant if leading else None

    @property
    def power(self) -> Fraction | None:
        """The highest power of n whose coefficient is proved not to vanish. None if there are no terms."""
        leading = leading_of(self)
        return leading.power if leading else None

    @property
    def log_power(self) -> int | None:
        """The highest power of log n that goes with `power`."""
        leading = leading_of(self)
        return leading.log_power if leading else None

    def evaluate(self, n: int) -> arb:
        """The sum of the terms at n, to `digits` digits. Without the error term, it need not contain f[a·n]."""
        if isinstance(n, int) and not 1 <= n <= _LARGEST_N:
            raise InputError("n must be between 1 and 10^1000")
        n = whole("n", n, 1, _LARGEST_N)
        if n % self.stride:
            raise InputError(f"n must be a multiple of {self.stride}, or direction·n is not whole")
        if n % self.period in self.zero_classes:
            return arb(0)
        from .report.evaluation import sum_of_terms

        value = sum_of_terms(self, n)
        if value.rel_accuracy_bits() >= bits_for(self.digits):
            return value
        # base^n has n times the relative error of the base, and more is lost where the terms nearly cancel.
        return sum_of_terms(self._sharpened(self.digits + 2 * len(str(n)) + 10), n)

    def _investigated(self) -> Investigation:
        """An answer that was loaded or unpickled repeats its analysis."""
        if self._investigation is None:
            from .analysis.pipeline import investigate
            from .reading import read_problem

            problem = read_problem(self.function, self.direction, self.variables)
            by = partial(investigate, problem, self.solver, self.seed)
            # Its parts may have come from both methods, and have done so if it lists points.
            found = attempted(by, None, "auto" if self.method == "recurrence" and self.points else self.method)
            investigation = by(method="auto") if isinstance(found, Refusal) else found
            object.__setattr__(self, "_investigation", investigation)
        return self._investigation

    def _sharpened(self, digits: int) -> Findings:
        investigation = self._investigated()
        with working_precision(bits_for(digits)):  # its lock keeps two threads from refining the same points
            sharper = settled_findings(investigation, digits, self.orders)
        if not sharper.growth.overlaps(self.growth):
            raise InputError("this answer's growth rate is not that of its function; was its JSON edited?")
        return sharper

    def _plan_if_cheap(self) -> Plan | None:
        is_small = self.solver in ("auto", "numpy") and len(self.variables) <= _MOST_VARIABLES_TO_REPEAT
        if not self.terms or (self._investigation is None and not is_small):
            return None
        try:
            with work_limit(_SECONDS_TO_REPEAT):
                plan = self._investigated().plan
        except DiagnumError:
            return None
        return plan if not is_zero(plan) and is_proved([plan]) == (self.status == "proved") else None

    @cached_property
    def _known(self) -> Known:
        """Found when a formula is first printed, so that it costs `asymptotics` nothing."""
        from .report.constants import NOTHING

        if self.exact:
            return self.exact.known()
        if (plan := self._plan_if_cheap()) is None:
            return NOTHING
        from .closed_forms.plain import plain_forms

        return plain_forms(plan, self)

    @cached_property
    def _shown_points(self) -> tuple[Point, ...]:
        from .report.text import MOST_POINTS

        shown = self.points[:MOST_POINTS]
        if not any(map(is_in_doubt, shown)) or (plan := self._plan_if_cheap()) is None:
            return self.points
        from .closed_forms.axes import on_the_axes

        return on_the_axes(plan, shown) + self.points[MOST_POINTS:]

    def to_dict(self) -> dict[str, Any]:
        """The JSON that `diagnum F --json` prints."""
        if self._loaded is not None:
            from copy import deepcopy

            return deepcopy(self._loaded)
        from .report.records import findings_to_json

        data = findings_to_json(self) | {"orders": self.orders, "solver": self.solver, "warnings": list(self.warnings)}
        return data if self.exact is None else data | {"exact": self.exact.to_dict()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Answer:
        """The answer that `to_dict` or `--json` wrote. It is taken on trust: nothing is proved again."""
        from copy import deepcopy

        from .report.records import FORMATS, findings_from_json

        if not isinstance(data, Mapping) or data.get("format") not in FORMATS:
            raise InputError("expected the parsed JSON of an answer, with format 1 or 2")
        if data.get("status") not in ("proved", "conditional"):
            raise InputError("this JSON holds no answer: its status is neither proved nor conditional")
        try:
            exact = None
            if data.get("exact") is not None:
                from .closed_forms.record import ClosedForms

                exact = ClosedForms.from_dict(data["exact"])
                exact.known()  # reads its balls
            checked_digits(data["digits"])
            checked_method(data.get("method", "points"))
            answer = cls(
                **vars(findings_from_json(data)),
                warnings=tuple(data["warnings"]),
                orders=checked_terms(data["orders"]),
                solver=checked_solver(data["solver"]),
                exact=exact,
            )
        except KeyError as missing:
            raise InputError(f"the JSON of this answer lacks {missing}") from None
        except (TypeError, ValueError, AttributeError, ZeroDivisionError) as error:
            raise InputError(f"the JSON of this answer is damaged: {error}") from None
        object.__setattr__(answer, "_loaded", deepcopy(dict(data)))
        return answer

    def to_latex(self) -> str:
        """The formula and its constants, for math mode with amsmath."""
        from .report.latex import as_latex

        return as_latex(self, self._known, self.exact.latex_lines() if self.exact else ())

    def to_oeis(self) -> str:
        """The formula on one line of ASCII, for a(n) = f[direction·n]."""
        from .report.oeis import as_oeis

        return as_oeis(self, self._known, by_hand=self.exact is not None)

    def to_sympy(self, n: Any = None) -> Any:
        """The sum of the terms as a real SymPy expression in the symbol n, by default Symbol("n")."""
        from .report.conversions import as_sympy

        return as_sympy(self, n)

    def to_mpmath(self) -> MpmathNumbers:
        """`growth`, `terms` and `points`, with the midpoint of each ball as an mpmath number."""
        from .report.conversions import as_mpmath

        return as_mpmath(self)

    def __str__(self) -> str:
        from .report.text import as_text

        shown = replace(self, points=self._shown_points)
        return as_text(shown, self.warnings, self._known, self.exact.text_lines() if self.exact else ())

    def __repr__(self) -> str:
        parts = [self.status, f"growth {real_text(self.growth, min(self.digits, 15))}"]
        if leading := leading_of(self):
            parts += [f"power {leading.power}"] + [f"log power {leading.log_power}"] * bool(leading.log_power)
            parts += [f"factorial power {self.factorial_power}"] * bool(self.factorial_power)
        return f"<Answer: {', '.join(parts)}>"

    def _repr_latex_(self) -> str:
        return f"$$\n{self.to_latex()}\n$$"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __eq__(self, other: object) -> bool:
        # An inexact ball is not even equal to itself, so answers are equal when they say the same.
        return self.to_dict() == other.to_dict() if isinstance(other, Answer) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.function, self.direction, self.digits))

    def __getstate__(self) -> dict[str, Any]:
        """Without what can be found again, so that a pickle holds only the classes that every version keeps."""
        kept = {name: value for name, value in vars(self).items() if name not in ("_known", "_shown_points")}
        return kept | {"_investigation": None}


def answer_to(investigation: Investigation, digits: int, orders: int, solver: str, exact: bool) -> Answer:
    findings, forms = settled_findings(investigation, digits, orders), None
    if exact:
        from .closed_forms.derivation import closed_forms

        forms = closed_forms(investigation, findings, orders)
    own = {"warnings": investigation.problem.warnings, "orders": orders, "solver": solver, "exact": forms}
    return filled(Answer, **vars(findings), **own, _investigation=investigation)
