"""System functions."""
