"""Many searches at once: weight sweeps, Pareto fronts and studies over k and seeds."""
