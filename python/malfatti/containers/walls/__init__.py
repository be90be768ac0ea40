"""The kinds of wall, one module each, in the user's units and without rounding."""
