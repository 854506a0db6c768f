"""Random variates, with the method, the statistics and the theory beside them."""

__version__ = "1.0.0"
