"""Tools that know nothing of the algorithm: linked fronts, a queue, bits and chance."""
