"""Proposals for operators and certificates. Nothing here is trusted."""
