"""Proofs that points contribute. docs/proofs.md has the theorems, and lists the other code that they rely on."""
