"""A formula at its true value, where doubles would give rounding noise in its place."""
