"""The command line. A command loads what it needs only when it runs, so that --help is instant."""
