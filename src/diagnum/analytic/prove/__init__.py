"""The proofs that points contribute. docs/analytic.md states their theorems."""
