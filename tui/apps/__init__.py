"""The full-screen programs. They join screens to playback."""
