"""Pictures and films of a screen's cells."""
