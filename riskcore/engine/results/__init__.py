"""The result files: what they hold, and writing and reading them."""
