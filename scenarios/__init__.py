"""Problem files, transportation tables, the generator and the published cases."""
