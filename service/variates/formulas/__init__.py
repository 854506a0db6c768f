"""Formulas as students type them. The text becomes a list of array operations, and is never run as code."""
