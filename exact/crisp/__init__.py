"""Crisp linear and mixed-integer programs, and their lexicographic solution on HiGHS. Nothing here is fuzzy."""
