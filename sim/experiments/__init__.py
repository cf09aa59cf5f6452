"""Many runs at once: plans, their execution, stored results and summaries."""
