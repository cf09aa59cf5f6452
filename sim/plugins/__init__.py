"""The current crowding distance for other libraries. Each module imports its own host."""
