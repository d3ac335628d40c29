"""What a user holds: problems, preferences, requests, results and their proofs, in the user's own names."""
