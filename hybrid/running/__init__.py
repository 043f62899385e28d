"""Running any search: on workers, within limits, and through Ctrl-C, crashes and restarts."""
