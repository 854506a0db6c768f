"""Writing results down: as JSON, and as prose for people."""
