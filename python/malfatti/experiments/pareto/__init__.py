"""The Pareto front of the balls' volumes."""
