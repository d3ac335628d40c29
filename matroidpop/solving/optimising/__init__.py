"""The largest or cheapest of the popular solutions, and the exact search that NP-hard cases need."""
