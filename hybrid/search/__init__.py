"""The seeded searches: NSGA-II with its screens, and Sobol sampling."""
