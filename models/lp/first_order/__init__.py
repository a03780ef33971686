"""A first-order LP solver for time-space networks, which starts from an earlier answer."""
