"""Measurements, never tests: `make bench`, or `make bench ARGS="engine app"` for some."""
