"""Lexicographic linear programming, with certified answers."""
