"""Transportation tables, as people really save them."""
