"""Small random rational functions of every kind that diagnum tells apart. `random` is a random.Random."""

NAMES = "xyz"


def _monomial(exponents):
    return "*".join(f"{name}^{power}" for name, power in zip(NAMES, exponents, strict=False) if power) or "1"


def _exponents(random, dimension, degree):
    while not any(exponents := [random.choice([0, 0, 1, 1, *range(degree + 1)]) for _ in range(dimension)]):
        pass
    return exponents


def _factor(random, dimension, signs, change=lambda exponents: exponents, degree=2):
    support = [[int(i == j) for j in range(dimension)] for i in range(dimension) if random.random() < 0.8]
    support += [_exponents(random, dimension, degree) for _ in range(random.randint(not support, 3))]
    sizes = ["1", "1", "1", "2", "2", "3", "5", "1/2", "1/3"]
    return (
        "(1" + "".join(f" {random.choice(signs)} {random.choice(sizes)}*{_monomial(change(e))}" for e in support) + ")"
    )


def _numerator(random, dimension):
    terms = [_monomial(_exponents(random, dimension, 2)) for _ in range(random.randint(1, 3))]
    return "(" + random.choice(["1", "0", "2"]) + "".join(f" {random.choice('+-')} {term}" for term in terms) + ")"


def mixed_signs(random, dimension):
    return f"{random.choice(['1', _numerator(random, dimension)])}/{_factor(random, dimension, '+--')}"


def products(random, dimension):
    signs = random.choice(["-", "-", "+---"])
    factors = [
        f"{_factor(random, dimension, signs, degree=1)}^{random.choice([1, 1, 1, 2, 3])}"
        for _ in range(random.randint(2, 3))
    ]
    return f"{random.choice(['1', _numerator(random, dimension)])}/({'*'.join(factors)})"


def sums(random, dimension):
    first, second = (_factor(random, dimension, "+-----", degree=1) for _ in range(2))
    return f"1/{first} {random.choice('+-')} {_numerator(random, dimension)}/{second}"


def nested(random, dimension):
    inner, outer = (_factor(random, dimension, "+-----") for _ in range(2))
    return f"1/({outer} {random.choice('+---')} {_monomial(_exponents(random, dimension, 1))}/{inner})"


def vanishing_numerators(random, dimension):
    """The critical equations themselves vanish at every critical point of the main diagonal."""
    a, b, c = (random.choice([1, 1, 2, 3, -1]) for _ in range(3))
    denominator = f"(1 - {a}*x - {b}*y - {c}*x*y{' - z' * (dimension > 2)})^{random.choice([1, 1, 2])}"
    return f"({a}*x - {b}*y)^{random.randint(1, 4)}*{random.choice(['1', _numerator(random, dimension)])}/{denominator}"


def sublattices(random, dimension):
    """Exponents go through a matrix, which may be singular, and puts the main diagonal on a face now and then."""
    rows = [_exponents(random, dimension, 2) for _ in range(dimension)]

    def change(exponents):
        return [sum(e * row[j] for e, row in zip(exponents, rows, strict=True)) for j in range(dimension)]

    factors = [_factor(random, dimension, "+---", change, 1) for _ in range(random.choice([1, 1, 2]))]
    return f"{_numerator(random, dimension)}/({'*'.join(factors)})"


def faces(random, dimension):
    """No exponent of the denominator has more y than x."""

    def change(exponents):
        return [exponents[0] + exponents[1], *exponents[1:]]

    return f"({_numerator(random, dimension)} + y^2)/{_factor(random, dimension, '+---', change)}"


KINDS = [mixed_signs, products, sums, nested, vanishing_numerators, sublattices, faces]


def draw(random, kind):
    """A function, its variables, a direction, and how many exact coefficients are cheap."""
    on_main_diagonal = kind in (vanishing_numerators, faces)
    dimension = random.choice([2, 2, 2, 3] if on_main_diagonal else [1, 2, 2, 2, 2, 2, 3])
    direction = [1 if on_main_diagonal else random.choice([1, 1, 1, 1, 2, 2, 3, 0]) for _ in range(dimension)]
    direction[0] = direction[0] or 1
    count = {1: 200, 2: 160, 3: 48}[dimension] // max(direction)
    return kind(random, dimension), list(NAMES[:dimension]), direction, count


def symmetric_up_to_signs(random):
    """In w, x, y, z: a symmetric line with some signs changed, beside a factor that is symmetric either way."""
    line = f"(1-({''.join(random.choice('++-') + name for name in 'wxyz')})/{random.choice([2, 3, 4])})"
    squares = f"{random.choice([1, 2])}*(w^2+x^2+y^2+z^2)"
    return f"1/({line}*(1-w^2*x^2*y^2*z^2)-{line}*{squares})"


def small_mixed_signs(random, dimension):
    """1/J for a J with every variable to the first power, and up to three terms of degree 2 to 4."""
    names = "wxyz"[-dimension:] if dimension > 3 else NAMES[:dimension]
    terms = [f"{random.choice([1, -1, -1, 2, -2, -3]):+}*{name}" for name in names]
    for _ in range(random.randint(1, 3)):
        while not 2 <= sum(exponents := [random.choice([0, 1, 1, 2]) for _ in names]) <= (4 if dimension == 2 else 3):
            pass
        monomial = "*".join(f"{name}^{power}" for name, power in zip(names, exponents, strict=True) if power)
        terms.append(f"{random.choice([1, 2, 3, 4]) * random.choice([1, -1]):+}*{monomial}")
    return f"1/(1{''.join(terms)})"
