"""The level algorithm, which finds a popular common base of any matroid or shows that there is none."""
