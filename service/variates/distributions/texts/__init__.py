"""Laws and values as people write them."""
