"""System functions for files: paths, text, native files and component files."""
