"""Stage 4: testing the candidate readings, and taking the one that passes or asking which is meant."""
