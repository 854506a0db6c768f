"""Integrals, expectations, sample means and comparisons of two samples."""
