"""Lexicographic mixed-integer programming."""
