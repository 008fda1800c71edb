"""Arrays and functions as text."""
