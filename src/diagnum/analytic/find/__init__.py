"""Searches that only propose points and contours."""
