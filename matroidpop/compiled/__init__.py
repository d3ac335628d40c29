"""What only makes the mathematics fast: loops over flat arrays that numba compiles, and their tools."""
