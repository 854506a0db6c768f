"""A sampling request's way down and up: plan, draw, report."""
