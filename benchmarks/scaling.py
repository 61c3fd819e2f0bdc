"""How a warm call grows with the variables, the size of the graph and the digits."""

import sys

from flint import arb
from gallery import APERY
from measuring import alignments, best_of, dense, duration, exponent_of_growth, table

import diagnum
from diagnum.algebra.derivatives import gradient, hessian
from diagnum.algebra.diagonal import Diagonal
from diagnum.algebra.tape import Tape
from diagnum.numbers.precision import bits_for, working_precision
from diagnum.reading import read_problem


def series(name, sizes, work):
    times = [best_of(lambda size=size: work(size), runs=3)[1] for size in sizes]
    measured = ", ".join(f"{size:,}: {duration(seconds)}" for size, seconds in zip(sizes, times, strict=True))
    return name, measured, f"{exponent_of_growth(sizes, times):.2f}"


def apery_constant(digits):
    """Cohen's closed form, (1 + √2)² / (2^(9/4)·π^(3/2)). Arb keeps π from one call to the next, for both sides."""
    with working_precision(bits_for(digits) + 64):
        root = arb(2).sqrt()
        base = 2 * root * arb.pi()
        return (1 + root) * (1 + root) / (base * base.sqrt())


def hessian_over_gradient(count):
    problem = read_problem(alignments(count))
    tape = Tape(Diagonal.from_graph(problem.function, problem.steps, problem.variables).factors[0])
    point = [arb(1) / (count + index) for index in range(count)]
    return best_of(lambda: hessian(tape, point))[1] / best_of(lambda: gradient(tape, point))[1]


def main():
    by_terms = {text.count("-"): text for text in (dense(4, degree) for degree in (4, 6, 9, 13))}
    rows = [
        series("Variables, symmetric", (250, 1000, 4000), lambda d: diagnum.asymptotics(alignments(d), digits=50)),
        series("Terms of a denominator in 4 variables", list(by_terms), lambda n: diagnum.asymptotics(by_terms[n])),
        series("Digits of Apéry's constant", (10**4, 10**5, 10**6), lambda n: diagnum.asymptotics(APERY, digits=n)),
        series(
            "Digits, at a point of high degree",
            (10**4, 10**5, 10**6),
            lambda n: diagnum.asymptotics(dense(2, 3), digits=n),
        ),
    ]
    table(["Size", "Times", "Exponent"], rows)
    answer, ours = best_of(lambda: diagnum.asymptotics(APERY, digits=100_000))
    constant, closed = best_of(lambda: apery_constant(100_000))
    if not answer.terms[0].coefficient.real.overlaps(constant):
        sys.exit("Apéry's constant is wrong")
    print(f"At 100,000 digits the whole answer takes {ours / closed:.0f} times as long as Arb needs for the", end=" ")
    print(f"constant's closed form ({duration(closed)}).", end=" ")
    print(f"A Hessian in 300 variables costs {hessian_over_gradient(300):.0f} gradients.")


if __name__ == "__main__":
    main()
