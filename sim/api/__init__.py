"""Whole experiments, from what is asked for to their result. The commands only print it."""
