"""Making packings strictly feasible. `verification` checks them, with none of this code."""
