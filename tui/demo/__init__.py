"""A demo, by whichever door its guests come: the room, the visits and their processes."""
