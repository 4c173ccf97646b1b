"""What a search runs on: kernels and their compiler, limits, threads and the machine."""
