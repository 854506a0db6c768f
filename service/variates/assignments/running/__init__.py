"""Running the code of a class, and of its solution, to mark it."""
