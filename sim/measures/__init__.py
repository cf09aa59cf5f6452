"""How good a population is, and how good it could be."""
