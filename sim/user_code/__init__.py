"""All that handles users' code: their problems, rules and scripts, and the processes that run them.

Importing this package loads none of its modules, nor NumPy.
"""
