"""The front end for A+: text to its own syntax, and that to the shared tree."""
