"""Sites that may be opened: finding them in a problem, and a bound on any choice of them."""
