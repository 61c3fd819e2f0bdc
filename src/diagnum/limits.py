"""The limits on input. Each lies well above real use and keeps FLINT from an allocation that would abort Python."""

MAX_LENGTH = 1_000_000  # characters of input
MAX_TOKENS = 300_000  # numbers, variables and signs in the text
MAX_WORD = 100  # characters in a name, or in letters that run together
MAX_WRITTEN_OUT = 2_000_000  # symbols, once sums and products with an index are written out
MAX_NESTING = 100  # depth of brackets
MAX_VARIABLES = 10_000
MAX_CANCELLED_VARIABLES = 200  # where a division by something that vanishes at the origin must be cancelled
MAX_DEGREE = 1_000_000  # of any one power
MAX_CONSTANT_BITS = 1_000_000  # numerator or denominator of a constant
MAX_TOTAL_BITS = 1 << 28  # of all the constants that arise as a function is read
MAX_DIGITS = 10_000_000
MAX_TERMS = 200
MAX_DIRECTION = 10**30  # numerator or denominator of an entry
MAX_INDICES = 24  # sums and floors in a formula for a(n)
MAX_WEIGHT_DEGREE = 24  # of a polynomial in its indices, or a power of a binomial
MAX_SEQUENCE_TERMS = 500  # once its products are multiplied out
MAX_FIRST_TERMS = 60  # that may differ from those of its diagonal
