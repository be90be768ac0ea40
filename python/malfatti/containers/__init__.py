"""Containers. Other layers reach one only through `container.geometry_of`."""
