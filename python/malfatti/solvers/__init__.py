"""The solvers: each takes a problem or a container and returns packings or bounds."""
