"""How good a population is: the table of indicators, and a file for each family of them."""
