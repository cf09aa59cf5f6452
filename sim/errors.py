"""Whose fault an error is. Any error that is no `InputError` or `OSError` is a bug of ours."""


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what, and why."""


class RemoteCrash(Exception):
    """A bug of ours has struck in another process. The message is its traceback."""
