"""The one screen for a selection, and what each source of a pool adds to it."""
