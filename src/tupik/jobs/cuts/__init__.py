"""Plan cuts: cutting stock and bin packing."""
