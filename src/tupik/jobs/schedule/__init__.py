"""Schedule works: the resource-constrained project."""
