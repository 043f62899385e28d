"""Fuzzy numbers, models, both formulations of the ε-constraint method, and exact fronts."""
