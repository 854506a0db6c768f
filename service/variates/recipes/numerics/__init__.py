"""Numerical work that must follow R's own rounding or speed."""
