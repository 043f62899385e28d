"""The search among the plans themselves, which makes the front of an integer problem dense. It proves nothing."""
