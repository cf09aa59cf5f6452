"""What differs between the kinds of problem."""
