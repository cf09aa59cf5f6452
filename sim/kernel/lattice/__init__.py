"""Whole-number objectives on a front f1 + f2 = n, updated from the flipped bits."""
