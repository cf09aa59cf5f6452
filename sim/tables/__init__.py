"""Reading and thinning the fronts that users bring."""
