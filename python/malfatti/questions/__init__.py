"""The everyday questions, each a loop over `pack`: `count`, `fit` and `smallest`."""
