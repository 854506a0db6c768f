"""Portable quantile functions for the laws that have none in closed form."""
