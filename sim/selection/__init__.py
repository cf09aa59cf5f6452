"""The selection rules on any points, and the paper's constructed pools."""
