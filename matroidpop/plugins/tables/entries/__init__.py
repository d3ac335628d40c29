"""Stage 5: following the chosen reading, from cells to rankings."""
