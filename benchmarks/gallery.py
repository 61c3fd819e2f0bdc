"""The functions on which diagnum and sage_acsv are compared: a name, the function, and the direction or None."""

from measuring import alignments, dense

APERY = "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))"


def blocks(count, size):
    t, p = ("*".join(shape.format(i) for i in range(1, count + 1)) for shape in ("x{}", "(1+x{})"))
    return f"(1-{t}+({t})^{size})/(1-{t}-({p}-1-{t})*(1-{t}+({t})^{size}))"


GALLERY = [
    ("Central binomials", "1/(1-x-y)", None),
    ("Delannoy", "1/(1-x-y-x*y)", None),
    ("Delannoy (3, 2)", "1/(1-x-y-x*y)", (3, 2)),
    ("Zigzag-free words", "(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)", None),
    ("Ternary words (1, 2, 3)", "1/(1-x-y-z)", (1, 2, 3)),
    ("Alignments of 3", alignments(3), None),
    ("Alignments of 4", alignments(4), None),
    ("Alignments of 8", alignments(8), None),
    ("Blocks of 2, 2 sequences", blocks(2, 2), None),
    ("Blocks of 2, 3 sequences", blocks(3, 2), None),
    ("Apéry, ζ(3)", APERY, None),
    ("Apéry, ζ(2)", "1/(1-(1+z)*(x+y-x*y))", None),
    ("Rook paths", "(1-x)*(1-y)/(1-2*x-2*y+3*x*y)", None),
    ("Two positive critical points", "1/((1-x-y)*(20-x-40*y)-1)", None),
    (
        "Mixed signs, degree 10",
        "(1-x^3*y^6+x^3*y^4+x^2*y^4+x^2*y^3)/(1-x-y+x^2*y^3-x^3*y^3-x^4*y^4-x^3*y^6+x^4*y^6)",
        None,
    ),
    ("1 − x − y − z + 2xyz", "1/(1-x-y-z+2*x*y*z)", None),
    ("1 − x − y − z + 5xyz", "1/(1-x-y-z+5*x*y*z)", None),
    ("1 − w − x − y − z + 24wxyz", "1/(1-w-x-y-z+24*w*x*y*z)", None),
    ("A conjugate pair", "1/(1-y*(1+x-x^2))", None),
    ("Period 2", "1/(1-x^2-y^2)", None),
    ("Period 4", "1/(1-x^4-y^4)", None),
    ("Quarter-plane walks", "(1+x)*(1+y)/(1-w*x*y*(x+y+1/x+1/y))", None),
    ("Fibonacci", "1/(1-x-x^2)", None),
    ("Two lines crossing", "1/((1-x/3-2*y/3)*(1-2*x/3-y/3))", None),
    ("Dense cubic, 2 variables", dense(2, 3), None),
    ("Dense quadric, 3 variables", dense(3, 2), None),
    ("Dense cubic, 3 variables", dense(3, 3), None),
    ("Dense quadric, 10 variables", dense(10, 2), None),
]
