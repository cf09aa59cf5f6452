"""Lessons as Markdown files: reading them, adding to them, and those that come with nsga-lab."""
