"""Marking an assignment, for one student or a class."""
