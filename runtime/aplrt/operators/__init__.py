"""Primitive operators: they take functions and return a function."""
