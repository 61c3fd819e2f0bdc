"""A formula's tree to terms: products are multiplied out, and sums moved to the front."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

from flint import fmpq_mpoly

from ...algebra import functions
from ...algebra.graph import Node, variable
from ...algebra.walks import rename
from ...limits import MAX_SEQUENCE_TERMS, MAX_WEIGHT_DEGREE
from ...quoting import quoted
from ..doubts import doubtful_names
from ..evaluation import Evaluator
from ..names import natural_key
from ..statements import Statement
from ..syntax import Call, Coefficient, Misreading, Power, Product, Repeated, Sum, Tree, Variable, infinity_sign, walk
from .exponents import as_powers
from .forms import Forms
from .laurent import expansion_warnings
from .linear import Eventually, Linear
from .named import NAMED, named_term
from .terms import UNIT, Term, Written, power_term, untranslatable

_ONE = Linear((), 1)


class Flattener:
    """`names[i]` is the user's name for variable i. Each coefficient that is taken has variables of its own."""

    def __init__(self, statement: Statement, proofs: Eventually) -> None:
        self.names: list[str] = []
        self.warnings: list[str] = []
        self._statement, self._proofs = statement, proofs
        self._forms = Forms(statement.subject)
        self._variables: dict[str, int] = {}  # those in scope
        self._takes_all = False  # inside a constant term
        self._enclosing: list[Linear] = []

    def terms(self) -> list[Term]:
        terms = [term for term in self._terms(self._statement.tree) if term.weight != 0]
        return [case for term in terms for case in self._forms.completed(term)]

    def _terms(self, tree: Tree) -> list[Term]:
        if (polynomial := self._forms.polynomial(tree)) is not None:
            return [Term(polynomial)]
        if self._forms.is_fixed(tree):
            return [power_term(self._node(tree), _ONE, tree)]
        if isinstance(tree, Sum):
            added: list[Term] = []
            for part, sign in tree.parts:
                added += [term.times(sign) for term in self._terms(part)]
                _check_count(len(added), tree)
            return added
        if isinstance(tree, Product):
            return _product(
                [self._terms(part) if side > 0 else [self._inverse(part)] for part, side in tree.parts], tree
            )
        if isinstance(tree, Coefficient):
            return self._coefficient(tree)
        if isinstance(tree, Repeated) and tree.operator == "Sum":
            return self._sum(tree)
        if isinstance(tree, Power) and (terms := self._raised(tree)) is not None:
            return terms
        if isinstance(tree, Call) and tree.function in NAMED:
            return [named_term(tree, self._forms, self._new_variable)]
        numbers = self._forms.numbers
        bases = as_powers(tree, numbers).items()
        factors = [
            power_term(self._node(b), Linear.of({numbers[letter]: 1}) if letter else _ONE, tree) for letter, b in bases
        ]
        return [reduce(Term.__mul__, factors)]

    def _new_variable(self, name: str = "") -> int:
        self.names.append(name)
        return len(self.names) - 1

    def _node(self, tree: Tree) -> Node:
        statement = self._statement
        evaluator = Evaluator(statement.in_text, [*statement.declared, *self._variables])
        found = evaluator.variables(tree)
        node = evaluator.graph(tree, list(found))
        self.warnings += expansion_warnings(node) if evaluator.divides_by_variables else []
        if statement.in_text and not statement.declared:
            self.warnings += doubtful_names(found, node)
        for name in sorted(found.keys() - self._variables.keys(), key=natural_key):
            if not self._takes_all:
                raise Misreading(
                    f"{quoted(name)} is neither an index nor a variable whose coefficient is taken; give it a value, "
                    f"or a power as in [{name}^{statement.subject}]",
                    found[name],
                )
            self._variables[name] = self._new_variable(name)
        return rename(node, [self._variables[name] for name in found])

    def _coefficient(self, tree: Coefficient) -> list[Term]:
        if self._variables or self._takes_all:
            raise untranslatable(tree, "it stands inside another coefficient; take both at once, as in [x^n y^n] F")
        self._takes_all = tree.monomial is None
        term = UNIT
        for name, exponent in self._exponents(tree.monomial) if tree.monomial is not None else ():
            if name not in self._variables:
                self._variables[name] = self._new_variable(name)
            term *= power_term(variable(self._variables[name]), -exponent, tree)
        terms = [term * other for other in self._terms(tree.body)]
        self._variables, self._takes_all = {}, False
        return terms

    def _exponents(self, tree: Tree) -> list[tuple[str, Linear]]:
        if isinstance(tree, Variable):
            return [(next(iter(Evaluator(in_text=True).variables(tree))), _ONE)]
        if isinstance(tree, Product):
            return [(name, form * side) for part, side in tree.parts for name, form in self._exponents(part)]
        if not isinstance(tree, Power):
            return []
        outer, inner = self._forms.linear(tree.exponent, tree), self._exponents(tree.base)
        if outer.last >= 0 and any(form.last >= 0 for _, form in inner):
            raise untranslatable(tree, "an exponent must be linear in n and the indices")
        return [(name, outer * form.constant if form.last < 0 else form * outer.constant) for name, form in inner]

    def _sum(self, tree: Repeated) -> list[Term]:
        forms = self._forms
        if tree.letter in forms.numbers:
            raise Misreading(f"the index {tree.letter} is already in use here; take another letter", tree.at)
        if infinity_sign(tree.low) > 0 or infinity_sign(tree.high) < 0:
            raise Misreading("this range runs backwards; put its smaller end first", tree.at)
        number = forms.new_index(tree.at)
        index, ends = Linear.of({number: 1}), [(tree.low, -1), (tree.high, 1)]
        bounds = [form for end, sign in ends if not infinity_sign(end) for form in forms.bounds(index, end, sign, tree)]
        if not self._statement.in_text and len(bounds) == 2:
            length = bounds[0] * -bounds[1][number] + bounds[1] * bounds[0][number]
            if not self._proofs.implies(self._enclosing, length + bounds[0][number] * -bounds[1][number]):
                raise Misreading("a range runs backwards, where SymPy would change the sum's sign; write it as text")
        forms.numbers[tree.letter] = number
        self._enclosing += bounds
        terms = self._terms(tree.body)
        del forms.numbers[tree.letter], self._enclosing[len(self._enclosing) - len(bounds) :]
        return [replace(UNIT, range=tuple(bounds), indices=(Written(number, tree),)) * term for term in terms]

    def _raised(self, tree: Power) -> list[Term] | None:
        exponent = self._forms.maybe_linear(tree.exponent)
        if exponent is None:
            return None
        if self._forms.is_fixed(tree.base):
            return [power_term(self._node(tree.base), exponent, tree)]
        if exponent.last < 0 and exponent.denominator == 1 and abs(int(exponent.constant)) <= MAX_WEIGHT_DEGREE:
            copies = range(abs(int(exponent.constant)))  # each with its own indices
            factors = [self._terms(tree.base) if exponent.constant > 0 else [self._inverse(tree.base)] for _ in copies]
            return _product(factors, tree)
        if exponent.last < 0 or exponent.denominator != 1 or (base := self._forms.maybe_linear(tree.base)) is None:
            return None
        z = variable(self._new_variable())  # a^b = b!·[z^b] exp(z)^a
        term = power_term(functions.apply("exp", z), base, tree) * power_term(z, -exponent, tree)
        return [replace(term, above=(Written(exponent, tree),))]

    def _inverse(self, tree: Tree) -> Term:
        if isinstance(tree, Product):
            inverted = self._terms(Product([(part, -side) for part, side in tree.parts], tree.at))
            if len(inverted) == 1:
                return inverted[0]
        if isinstance(tree, Power) and (power := self._forms.maybe_linear(tree.exponent)) and power.last >= 0:
            return self._terms(Power(tree.base, Sum([(tree.exponent, -1)]), tree.at))[0]
        count = len(self.names)
        terms = self._terms(tree)
        takes_coefficient = "" in self.names[count:] or any(isinstance(part, Coefficient) for part in walk(tree))
        if len(terms) != 1 or terms[0].indices or takes_coefficient:
            raise untranslatable(tree, "only a product of powers, factorials and linear factors can be a divisor")
        term = terms[0]
        if term.weight == 0 or term.range:
            raise Misreading("this divides by zero", getattr(tree, "at", -1))
        unit, divisors = _linear_factors(term.weight, tree)
        for part in term.divisors:
            unit = unit * part.value.polynomial()
        halves = [Written(half, source) for (top, k), source in term.binomials for half in (k, top - k)]
        if any(half.value.denominator != 1 for half in halves):
            raise untranslatable(tree, "a binomial in a divisor needs whole entries")
        tops = [Written(top, source) for (top, _), source in term.binomials]
        powers = tuple([Written((base, -exponent), source) for (base, exponent), source in term.powers])
        return Term(unit, (), (), (), (*term.below, *halves), (*term.above, *tops), divisors, powers, term.natural)


def _linear_factors(polynomial: fmpq_mpoly, source: Tree) -> tuple[fmpq_mpoly, tuple[Written[Linear], ...]]:
    """The reciprocal of a polynomial, as a number and divisors."""
    unit, factors = polynomial.factor()
    if any(factor.total_degree() > 1 for factor, _ in factors):
        raise untranslatable(source, "a divisor must be a product of linear factors")
    divisors = [Written(Linear.from_polynomial(factor), source) for factor, order in factors for _ in range(order)]
    return UNIT.weight / unit, tuple(divisors)


def _check_count(count: int, source: Tree) -> None:
    if count > MAX_SEQUENCE_TERMS:
        raise untranslatable(source, f"multiplied out, it has more than {MAX_SEQUENCE_TERMS} terms, which is the limit")


def _product(factors: list[list[Term]], source: Tree) -> list[Term]:
    terms = [UNIT]
    for factor in factors:
        _check_count(len(terms) * len(factor), source)
        terms = [left * right for left in terms for right in factor]
    return terms
