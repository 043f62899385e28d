"""Ways to solve one scalarised problem. `choice` picks among them."""
