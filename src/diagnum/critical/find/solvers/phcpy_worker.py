"""Run as a script by whichever Python has phcpy, so it imports nothing of diagnum. JSON in, JSON out."""

import json
import os
import sys

UNUSABLE = 78  # the exit status when phcpy cannot be loaded


def main() -> None:
    request = json.load(sys.stdin)
    results = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # phcpy prints from Python and from Ada
    try:
        import phcpy
        from phcpy.solver import solve

        if getattr(phcpy, "phc", True) is None:  # what set_phcfun leaves in later releases, instead of raising
            raise ImportError("its library libPHCpack is missing, or is not for this platform")
        try:
            from phcpy.phcpy2c3 import py2c_set_seed as set_seed
        except ImportError:
            from phcpy.dimension import set_seed  # its place in later releases
        set_seed(request["seed"])  # the first call into the library
    except Exception as error:
        print(error, file=sys.stderr)
        sys.exit(UNUSABLE)
    # Debian's build silently returns nothing if it is told to be quiet.
    json.dump(solve(request["polynomials"]), results)
    results.close()


if __name__ == "__main__":
    main()
