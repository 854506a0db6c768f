"""The kinds of parameter that a law may declare."""
