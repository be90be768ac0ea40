"""The structure of a packing."""
