"""Reductions: each turns an instance into a simpler one, and knows the way back. `reduction.py` has the common form."""
