"""The release. A cluster's workers must have the same."""

__version__ = "0.5.0"
