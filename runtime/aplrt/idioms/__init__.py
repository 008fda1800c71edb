"""Well-known phrases, each as one function that gives what its APL gives, errors included."""
