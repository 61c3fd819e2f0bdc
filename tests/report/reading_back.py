"""Printed formulas, read as a person would read them, and the JSON that they must equal. All of it in mpmath."""

import re
from fractions import Fraction

import mpmath
from mpmath import mpf

DECIMAL = r"-?\d+(?:\.\d+)?(?:\.\.\.)?(?:e-?\d+)?"
FUNCTIONS = {"cos": mpmath.cos, "log": mpmath.log, "sqrt": mpmath.sqrt, "factorial": mpmath.factorial, "mpf": mpf}
FUNCTIONS |= {"arccos": mpmath.acos, "arctan": mpmath.atan, "Gamma": mpmath.gamma, "Pi": mpmath.pi}


def _fraction(text):
    return mpf(Fraction(text).numerator) / Fraction(text).denominator


def _ball(disc):
    return mpmath.mpc(disc["re"], disc["im"])


def json_values(data, n):
    """The sum of the terms, the sum of their moduli, and the size of the error if it is a power of n."""
    factorial, log = mpmath.factorial(n) ** _fraction(data.get("factorial_power", 0)), mpmath.log(n)
    terms = [
        _ball(term["coefficient"]) * _ball(term["base"]) ** n * n ** _fraction(term["power"])
        * log ** term.get("log_power", 0) * factorial
        for term in data["terms"]
    ]  # fmt: skip
    error = data["error_power"] and n ** _fraction(data["error_power"]) * log ** data.get("error_log_power", 0)
    return sum(terms), sum(map(abs, terms)), error and error * factorial * _ball(data["growth"]).real ** n


def evaluated(expression, names):
    expression = re.sub(r"(?<![\w.])(\d+)", r"mpf('\1')", expression.replace("n!", "factorial(n)"))
    return eval(expression.replace("^", "**"), FUNCTIONS | names)


def _number(text):
    return mpf(0) if "±" in text else mpf(text.replace("...", ""))


class Printed:
    """`cases` has a relation, a right-hand side and a condition for each line."""

    def __init__(self, cases, names, is_whole):
        self.cases, self.names, self.is_whole = cases, names, is_whole

    def _case(self, n):
        def holds(condition):
            found = re.search(r"([\d, ]+) \(mod (\d+)\)", condition)
            return not found or (n % int(found[2]) in map(int, found[1].split(","))) != ("unless" in condition)

        zeros = [case for case in self.cases if case[1] == "0" and "mod" in case[2]]
        return next((case for case in zeros + self.cases if holds(case[2])), ("=", "0", ""))

    def value(self, n, error_weight=0):
        names = {"δ": 1, "q": 1, **self.names, "n": mpf(n), "O": lambda size: size * error_weight}
        return evaluated(self._case(n)[1], names)

    def is_equivalent(self, n):
        return self._case(n)[0] == "~"


def _plain(text):
    text = re.sub(r"(?<=\d)√", "*√", text)
    return re.sub(r"√(\d+)", r"sqrt(\1)", text).replace("·", "*").replace("π", "Pi").replace("√", "sqrt")


def read_text(page):
    block = re.sub(r"\n +([+-] )", r" \1", page.split("\n\n")[1])
    cases = [("=", _plain(side), condition) for side, condition in re.findall(r"^\S.*? = (.*?)(   .*|)$", block, re.M)]
    names = {}
    for name, value in re.findall(r"^  (\S+) += (.*?)(?:   .*)?$", block, re.M):
        digits, *radicals = value.split(" = ")
        names[name] = _number(digits)
        assert all(mpmath.almosteq(evaluated(_plain(form), {}), names[name], 1e-20) for form in radicals)
    return Printed(cases, names, "for all large n" in block)


def _from_latex(text):
    text = re.sub(r"_\{(\d+)\}", r"\1", text).replace(r"\left", "").replace(r"\right", "").replace(r"\,", "*")
    for command, letter in {"rho": "ρ", "theta": "θ", "varphi": "φ", "delta": "δ", "pi": "Pi"}.items():
        text = text.replace("\\" + command, letter)
    text = text.replace(r"\frac{", "((").replace("}{", ")/(")
    text = re.sub(r"(\)/\(\d+)\}", r"\1))", text).replace("{", "(").replace("}", ")").replace("\\", "")
    return re.sub(r"(?<=\w) (?=\w)", "*", text)


def read_latex(block):
    cases, names = [], {}
    for row in (row.removesuffix(r" \\") for row in block.splitlines()[1:-1]):
        left, right = row.split("&")
        if left.startswith(("f_", "a(n)")):
            side, _, condition = right.removeprefix("= ").partition(r" \quad ")
            cases.append(("=", _from_latex(side), re.sub(r"\\pmod\{(\d+)\}", r"(mod \1)", condition)))
        elif found := re.fullmatch(r"(?:=|\\approx) (-?[\d.]+)(?: \\times 10\^\{(-?\d+)\})?( \\pm.*)?", right):
            names.setdefault(_from_latex(left.strip()), mpf(f"{found[1]}e{found[2] or 0}"))
    return Printed(cases, names, "for all large" in block)


def read_oeis(line):
    assert line.isascii() and "\n" not in line and line.endswith(".")
    clauses, _, constants = re.sub(r"^Conjecture: |(?<!\.\.)\.$", "", line).partition(", where ")
    clauses, is_whole = re.subn(",? for all large n", "", clauses)
    pattern = r"a\(n\) ([~=]) (.*?)( (?:for|unless|otherwise).*|)"
    cases, names = [re.fullmatch(pattern, clause).groups() for clause in clauses.split("; ")], {}
    for statement in filter(None, re.split(", | and ", constants)):
        statement, _, polynomial = statement.removesuffix(" (rounded)").partition(" is a root of ")
        name, *values = statement.split(" = ")
        if small := re.match(r"abs\((\w+)\) <=", name):
            names[small[1]] = mpf(0)
        elif values:
            numbers = [_number(value) if re.fullmatch(DECIMAL, value) else evaluated(value, {}) for value in values]
            assert mpmath.almosteq(numbers[0], numbers[-1], 1e-20)
            names[name] = numbers[0]
        if polynomial:
            low, high = (evaluated(polynomial, {name: names[name] * (1 + side * mpf("1e-20"))}) for side in (-1, 1))
            assert low * high < 0
    return Printed(cases, names, bool(is_whole))
