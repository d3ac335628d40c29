"""How good a solution is: its probability, radius and factor, and how it compares with other methods."""
