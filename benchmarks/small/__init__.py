"""Small problems with numbers as people have them."""
