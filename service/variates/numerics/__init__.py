"""Quadrature, numerical inversion and special functions for the theory. Accurate, but not portable."""
