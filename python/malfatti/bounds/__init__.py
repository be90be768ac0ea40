"""Upper bounds that take no search, rounding included."""
