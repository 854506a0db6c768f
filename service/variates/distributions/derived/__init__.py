"""Laws that are made from other laws, or from a list of values."""
