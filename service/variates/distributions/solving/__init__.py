"""A law's parameters, from its mean, spread, mode or percentiles."""
