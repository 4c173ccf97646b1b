"""What every layer shares: numbers, problems, results, errors, limits and kernels."""
