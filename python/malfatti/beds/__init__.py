"""Random and jammed packings. docs/beds.md describes the methods."""
