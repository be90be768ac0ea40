"""The geometry behind `Polytope`: from inequalities, vertices or a name to walls and a frame.

SciPy is imported inside functions here, so that a named container never waits for it.
"""
