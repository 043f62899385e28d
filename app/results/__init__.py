"""Results as plain values, and in words. They know nothing of files."""
