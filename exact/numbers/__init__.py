"""Fuzzy numbers: their shapes, notation, ranking and arithmetic."""
