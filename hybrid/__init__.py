"""NSGA-II over ε and λ, parallel evaluation, long runs, and the comparison of methods."""
