"""The benchmark of knapsacks with rules: `python -m benchmarks.rules --help`."""
