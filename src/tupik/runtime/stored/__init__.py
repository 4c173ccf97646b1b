"""Object code that was compiled earlier: how it is named, where it is kept, and how it is loaded."""
