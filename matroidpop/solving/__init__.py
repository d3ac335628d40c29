"""What is built on the engines: choosing, listing, exact search, the closest solution, lotteries."""
