"""Measurements for the docs. Each prints Markdown. Load goes to loopback only, bounded in count and time."""
