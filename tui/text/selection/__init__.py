"""A selection in words: its steps, its sums, its questions and its answer sheet."""
