"""Files in, instances out: a module for each format."""
