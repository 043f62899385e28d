"""Searches for a front that use no randomness: the grid, and the complete front."""
