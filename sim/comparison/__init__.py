"""Lanes in step: which stand side by side, their past, and the replay of their selections."""
