"""The door of a demo for browsers."""
