"""The weighted volume for many weight vectors."""
