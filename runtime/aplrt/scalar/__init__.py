"""Scalar functions: they apply item by item, at every depth."""
