"""The base classes of laws."""
