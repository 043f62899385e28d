"""A fuzzy problem as crisp matrices."""
