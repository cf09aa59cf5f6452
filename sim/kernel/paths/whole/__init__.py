"""Whole-number objectives on a front f1 + f2 = n. The line shares its breeding and its gaps."""
