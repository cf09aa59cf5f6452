"""Running: one run, lanes in step, their past, and pictures of them."""
