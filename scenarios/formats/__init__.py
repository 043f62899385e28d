"""Files of models and plans."""
