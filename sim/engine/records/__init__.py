"""Runs that go forward only once, and are replayed from a record of their selections.

A *feed* makes the selections, in this process or in a worker. A `Record` keeps them, and a
`RecordedEngine` replays them in plain NumPy.
"""
