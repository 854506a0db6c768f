"""One module for each law. The catalogue finds them here by itself."""
