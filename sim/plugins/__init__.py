"""Our removal rules for other libraries. Each module imports its own host."""
