"""The `paper` formulation: problems (7) and (9) as published, in PuLP."""
