"""The HTTP service. Nothing below this package knows a status code."""
