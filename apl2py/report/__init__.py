"""What the translator tells its user about a source."""
