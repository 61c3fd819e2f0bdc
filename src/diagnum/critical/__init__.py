"""The method of critical points, after Raichev and Wilson. docs/proofs.md has its theorems."""
