"""A problem as immutable arrays, and building one in Python."""
