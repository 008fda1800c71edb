"""Plain NumPy for the functions whose argument types the user declares."""
