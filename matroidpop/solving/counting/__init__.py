"""`count` and `sample`: how many popular solutions there are, and one of them with equal chances."""
