"""The old home of `sim.Rule`, which checkpoints of version 0.3 name."""
