"""What every layer uses: errors, limits, flat arrays, and the clock of a call."""
