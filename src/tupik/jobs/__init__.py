"""What a person wants done with a sheet. Each job has a folder, and both fronts are thin layers over it."""
