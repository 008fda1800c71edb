"""Ways to look at a translation: `show` and its options."""
