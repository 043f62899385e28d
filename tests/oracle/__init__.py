"""A reference in exact fractions, and seeded models to hold lexfront against it. Only `judging` imports lexfront."""
