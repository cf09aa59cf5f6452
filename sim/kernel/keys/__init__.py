"""What the rules go by, as integer keys, and choosing parents by them."""
