"""Survival selection: ranking a pool, and removing its surplus."""
