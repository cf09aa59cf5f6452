"""Results in words, tables and figures. The commands, the app and `sim.sweep` all use these."""
