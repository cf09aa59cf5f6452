"""The shape of a problem's front, and the gaps that a population leaves in it."""
