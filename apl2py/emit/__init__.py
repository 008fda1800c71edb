"""The analysed tree to Python, built with libcst."""
