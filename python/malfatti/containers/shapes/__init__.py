"""The true shapes of containers, for areas, pictures and drawings."""
