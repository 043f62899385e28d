"""Operating a plan: what it commits stays, and the rest follows plain data."""
