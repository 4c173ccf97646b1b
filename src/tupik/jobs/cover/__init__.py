"""Buy enough at the least cost: the cheapest cover of a need."""
