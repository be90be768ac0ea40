"""The volumes of containers with round walls or obstacles, other than in the plane."""
