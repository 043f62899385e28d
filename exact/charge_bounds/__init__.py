"""What proves things of networks with fixed charges: a lower bound, and a stronger formulation."""
