"""APL's classes and instances, as Python's."""
