"""Many variables, and short inputs of a high degree, as whole processes. Every answer has to be proved."""

import random

from measuring import duration, exponent_of_growth, proved_command, table

ALIGNMENTS = "1/(2-Product_{{i=1..{}}} (1+x_i))".format
WORDS = "1/(1-Sum_{{i=1..{}}} x_i/(1+x_i))".format
SIZES = (1000, 3000, 10_000)
SHORT = [
    "1/(1-x^48-y^48)",
    "1/(1-x+x^3000)",
    "1/((1-x^101)*(1-x^103))",
    "1/Product_{i=1..100} (1-x^i)",
    "(1+x)^30000/(1-x+2*x^2)",
    "1/Product_{i=1..1000} (1-x^i)",
    "Sum_{i=1..60} x^i/(1-x^i)",
    "Sum_{k=1..100} x^k/(1-2*x+x^(k+1))",
    "(1+x)/(1-x^60)+x/(1-x^30)",
    "(1-x)/(1-2*x+x^1001)",
    "1/(1-x^999+x^1000)",
    "1/(1-4*x+4*x^2-x^2000)",
    "1/(Product_{i=1..200} (1-i*x)+x^200)",
    "(1-x^300000)/((1-x^60)*(1-x/2))",
    "(1+x^1000000*y)/(1-x-y+x^3)",
    "exp(x)/sqrt(1-x^300-y^300)",
    "1/(1-Sum_{i=1..200} x_i+5000*x_1*x_2)",
    "A = 1 + x*A^100",
    "1/(1-x-y-10^1000*x*y)",
    "1/sqrt(1-x-10^1000*x^2)",
    "[x^n] Product_{k=1..20}(1-x^k)^n",
    "1/(1-Sum_{i=1..5} (x_i-3*x_i^2))",
    "x*(1-x)/(x-2x^2+x^2002)",
    "Sum_{k=1..200} x^k/(1-2*x+x^(k+1))",
    "Sum_{i=1..30} 1/(1-i*x-y/i)",
]
WITH_OPTIONS = [
    ("1/Product_{i=0..12} (1-x^i*y)", "--direction=6,1"),
    ("1/(1-2*x-2*y+2*x^2*y+4*x*y-x*y^2)", "--direction=7,4"),
    ("1/(1-x-x^2)", "--method=recurrence", "--direction=5000"),
    ("1/(1-x^700)-1/(1-x)+1/(1-x/2)", "--direction=700"),
    ("(1-x)/(1+3*x^2+x^70)^2", "--exact", "--terms=2"),
    ("1/sqrt(1-x-y-z)", "--terms=14"),
]


def unequal(count):
    return "--direction=" + ",".join(str(count + index) for index in range(count))


def sparse_quadric(count):
    """Every linear term, and half as many again of degree 2, with random signs."""
    draw = random.Random(count)
    pairs = (draw.sample(range(1, count + 1), 2) for _ in range(3 * count // 2))
    return f"1/(1-Sum_{{i=1..{count}}} x_i" + "".join(f"{draw.choice('+-')}x_{i}*x_{j}" for i, j in pairs) + ")"


def main():
    rows, exponents = [], []
    for name, function in (("Alignments", ALIGNMENTS), ("Words with no equal neighbours", WORDS)):
        measured = [proved_command(function(size), unequal(size), runs=1 + (size < 2000)) for size in SIZES]
        rows += [(f"{name}, {size:,} unequal lengths", *found) for size, found in zip(SIZES, measured, strict=True)]
        exponents.append(exponent_of_growth(SIZES, [seconds for seconds, _ in measured]))
    rows += [
        ("A sparse quadric of mixed signs in 60 variables", *proved_command(sparse_quadric(60))),
        ("Alignments of 100, 3 terms", *proved_command(ALIGNMENTS(100), "--terms=3")),
        ("Alignments of 100 unequal lengths, 3 terms", *proved_command(ALIGNMENTS(100), unequal(100), "--terms=3")),
        ("Alignments of 8, 5 terms", *proved_command(ALIGNMENTS(8), "--terms=5")),
        *((f"`{function}`", *proved_command(function)) for function in SHORT),
        *((f"`{' '.join(arguments)}`", *proved_command(*arguments)) for arguments in WITH_OPTIONS),
    ]
    table(["Work", "Time", "Memory"], [(name, duration(t), f"{memory:.0f} MB") for name, t, memory in rows])
    print(
        "The time grows as the number of variables to the power {:.2f} for alignments, and {:.2f} for words.".format(
            *exponents
        )
    )


if __name__ == "__main__":
    main()
