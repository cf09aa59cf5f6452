"""One run, the two engines that can make it, and the snapshots of it."""
