"""R's values, and what its operators and subscripts do to them."""
