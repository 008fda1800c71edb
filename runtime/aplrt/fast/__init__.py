"""Quicker ways to the same answers, for large arrays. Each loads on first use."""
