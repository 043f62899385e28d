"""What any heuristic can use, whatever its problem."""
