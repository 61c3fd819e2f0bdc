"""The numbers of an answer, exactly: closed forms for `--exact`, and proofs of what balls leave in doubt."""
