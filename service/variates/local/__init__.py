"""The door for Python: the package's own functions, which compute in the caller's process."""
