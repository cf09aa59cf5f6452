"""Everything that a person sees. The algorithms are in `sim`."""
