"""Figures. matplotlib is imported with `plots.plot`, which callers import when a figure is first wanted."""
