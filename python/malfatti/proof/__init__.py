"""Proofs of optimality, by branch and prune."""
