"""Running people's scripts in real R and Python, in a sandbox, and taking their values back as data."""
