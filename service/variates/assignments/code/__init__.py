"""Marking the code that a student hands in: by what it gives, and by how it behaves."""
