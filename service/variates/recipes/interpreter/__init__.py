"""Running the tree: scopes, calls, control and assignment."""
