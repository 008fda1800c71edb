"""Primitive functions that select, arrange and search."""
