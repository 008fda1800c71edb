"""The Dyalog front end: source text to the tree."""
