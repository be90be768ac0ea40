"""The compiled solvers that find packings: `pack`, `refine` and `greedy`."""
