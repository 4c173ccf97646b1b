"""The knapsack benchmark: `python -m benchmarks.knapsack --help`."""
