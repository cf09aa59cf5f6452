"""Playing a comparison in its own thread: commands go in, frames come out."""
