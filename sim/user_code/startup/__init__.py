"""The folder that is first on the PYTHONPATH of the processes that a user's script starts."""
