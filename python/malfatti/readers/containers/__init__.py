"""Containers from vertices, inequalities, meshes, maps and typed text."""
