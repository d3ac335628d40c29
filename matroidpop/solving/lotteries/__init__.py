"""Popular lotteries. `lottery` is the way in, and `mixtures` chooses among the methods."""
