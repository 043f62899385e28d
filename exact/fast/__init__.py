"""The `fast` formulation: problem (9) without its auxiliary variables or its binaries."""
