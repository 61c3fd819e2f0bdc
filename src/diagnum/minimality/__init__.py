"""Proofs that points contribute. With balls/, this is all that "proved" rests on; see docs/proofs.md."""
