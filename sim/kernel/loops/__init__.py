"""The main loops, which the engine enters."""
