"""Selection on points that come from no run, for `sim.select`, `thin` and the plug-ins."""
