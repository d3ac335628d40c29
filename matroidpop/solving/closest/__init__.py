"""The solution of least margin. `search` is the way in."""
