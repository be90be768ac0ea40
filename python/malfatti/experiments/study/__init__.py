"""Runs of `pack` over many k and seeds."""
