"""Selectors make the selections of a run that goes forward only once.

A `Record` keeps what they make, and a `RecordedEngine` replays that in plain NumPy.
"""
