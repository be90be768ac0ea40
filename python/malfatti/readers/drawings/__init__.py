"""A container from DXF or SVG: items on layers, then curves, loops, and how the loops nest."""
