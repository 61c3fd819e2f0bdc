"""Proofs that certified points contribute."""
