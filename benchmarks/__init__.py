"""Speed and memory measurements. Each runs as `python -m benchmarks.NAME`."""
