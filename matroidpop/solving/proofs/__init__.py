"""Proofs that there is no answer: building them, putting them in words, and checking stored ones."""
